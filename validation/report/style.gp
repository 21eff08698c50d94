# Shared by the report's figures. The colours are Okabe and Ito's, for colour-blind readers.
set encoding utf8
set datafile separator comma
set logscale xy
set format xy "10^{%T}"
set grid linetype 1 linecolor rgb "#e8e8e8"
set border 3
set tics nomirror
unset mxtics
unset mytics
set style line 1 linecolor rgb "#D55E00" linewidth 3.5 pointtype 7
set style line 2 linecolor rgb "#0072B2" linewidth 2 pointtype 5
set style line 3 linecolor rgb "#009E73" linewidth 2 pointtype 9
set style line 4 linecolor rgb "#555555" linewidth 2 pointtype 13
