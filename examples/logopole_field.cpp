// The potential and field of a rod of length 2 whose charge density grows as z^3, from C++.
//
//     c++ logopole_field.cpp $(pkg-config --cflags --libs logopole)
#include <array>
#include <iostream>
#include <logopole.h>

int main()
{
    const double length = 2;
    std::cout.precision(12);
    for (const double x : {1.0, 1e-4, 1e-8}) {
        const std::array<double, 3> point = {x, 0, 1.5};
        std::complex<double> potential;
        std::array<std::complex<double>, 3> gradient;
        const lp_status status =
            lp_logopole_at(3, 0, length, point.data(), &potential, gradient.data());
        if (status != LP_OK) {
            std::cerr << lp_status_message(status) << '\n';
            return 1;
        }
        std::cout << "x = " << x << ": V = " << potential.real() << ", Ex = " << -gradient[0].real()
                  << ", Ez = " << -gradient[2].real() << '\n';
    }
}
