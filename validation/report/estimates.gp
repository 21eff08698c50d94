set terminal pngcairo size 700,620 font "sans,13"
set output "estimates.png"
set xlabel "estimate"
set ylabel "true error"
set xrange [1e-17:1e-2]
set yrange [1e-17:1e-2]
set xtics 1e-15, 1e3
set ytics 1e-15, 1e3
set key top left reverse Left
only(hard) = column("hard") == hard ? column("error") : NaN
plot x with lines linestyle 4 linewidth 1 title "error = estimate", \
    "estimates.csv" using "estimate":(only(0)) with points linestyle 2 pointtype 7 pointsize 0.4 title "ordinary", \
    "" using "estimate":(only(1)) with points linestyle 1 linewidth 1 pointsize 0.4 title "any"
