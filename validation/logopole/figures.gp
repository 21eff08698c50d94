# Draws the tables that figures.c writes.
set encoding utf8
unset key
set tics out nomirror scale 0.5
set size ratio -1

set terminal pngcairo size 900,840 font 'sans,10'
set output 'logopole_maps.png'
array degrees[4] = [0, 2, 1, 3]
array orders[4] = [0, 0, 1, 2]
array names[4] = ['multipole S', 'spheroidal H', 'logopole L', 'regularised L']
stretched(v) = asinh(10 * v)
set palette defined (0 '#053061', 1 '#4393c3', 2 '#f7f7f7', 3 '#d6604d', 4 '#67001f') maxcolors 27
set cbrange [stretched(-100):stretched(100)]
set cbtics ('0' 0)
set for [v in '-100 -10 -1 -0.1 0.1 1 10 100'] cbtics add (v stretched(v + 0.0))
set cblabel 'value in the plane y = 0, over its largest at distance 1 from (0, 1/2)'
set xrange [-1:1]
set yrange [-0.5:1.5]
set xtics -1, 1, 1
set ytics 0, 1, 1
set multiplot layout 4,4 margins 0.06,0.87,0.06,0.96 spacing 0.03,0.05
do for [row = 1:4] {
    do for [kind = 1:4] {
        n = kind == 4 ? -degrees[row] - 1 : degrees[row]
        set title sprintf('%s @_{%s%d}^{%d}', names[kind], n < 0 ? '−' : '', abs(n), orders[row]) offset 0,-0.6
        set format x (row == 4 ? '%g' : '')
        set format y (kind == 1 ? '%g' : '')
        set xlabel (row == 4 ? 'x' : '') offset 0,0.5
        set ylabel (kind == 1 ? 'z' : '') rotate by 0
        unset colorbox
        if (row == 4 && kind == 4) { set colorbox user origin 0.89,0.2 size 0.018,0.6 }
        plot 'maps.txt' using 1:2:(stretched(column(4 * row + kind - 2))) with image
    }
}
unset multiplot

set terminal pngcairo size 900,680 font 'sans,10'
set output 'logopole_errors.png'
array cases[3] = ['n = 100, m = 2', 'n = 25, m = 10', 'n = 20, m = 20']
array routes[2] = ['published recurrences', 'this library']
set palette defined (0 '#ffffe5', 1 '#fee391', 2 '#fe9929', 3 '#cc4c02', 4 '#331303') maxcolors 16
set cbrange [-16:0]
set cbtics -16, 2, 0 format '10^{%g}'
set cblabel 'relative error against Arb'
set xrange [-1.5:1.5]
set yrange [0:1.5]
set multiplot layout 3,2 margins 0.06,0.87,0.08,0.95 spacing 0.03,0.07
do for [row = 1:3] {
    do for [route = 1:2] {
        set title routes[route] . ', ' . cases[row]
        set format x (row == 3 ? '%g' : '')
        set format y (route == 1 ? '%g' : '')
        set xlabel (row == 3 ? 'z' : '')
        set ylabel (route == 1 ? 'ρ' : '')
        unset colorbox
        if (row == 3 && route == 2) { set colorbox user origin 0.89,0.2 size 0.018,0.6 }
        plot 'errors.txt' using 1:2:(log10(column(2 * row + route) + 1e-16)) with image
    }
}
unset multiplot
