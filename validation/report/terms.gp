set terminal pngcairo size 1300,520 font "sans,13"
set output "terms.png"
methods = "logopole point_images spheroidal multipole"
array names = ["logopole–multipole pairs", "point images", "spheroidal harmonics", "multipoles (SSH)"]
set multiplot layout 1,2

set title "A charge 10^{-4} radii from a glass sphere"
set xlabel "terms"
set ylabel "relative error of the induced potential"
set yrange [1e-15:10]
set ytics 1e-15, 1e3
unset key
plot for [k = 1:4] "convergence.csv" using "terms":(column(word(methods, k))) with lines linestyle k

set title "Terms for twelve digits"
set xlabel "gap / radius"
set ylabel "terms"
set xrange [1.5:7e-9]
set yrange [1:1e6]
set ytics 1, 10
set key bottom right maxrows 2 reverse Left samplen 2 font ",12" width -5
plot for [k = 4:1:-1] "terms.csv" using "gap":(column(word(methods, k))) \
    with linespoints linestyle k title names[k]
unset multiplot
