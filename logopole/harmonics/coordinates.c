#include "logopole/harmonics/coordinates.h"

#include <math.h>

lp_status lp_impl_check_coordinates(double rho, double z)
{
    if (isnan(rho) || isnan(z))
        return LP_ENAN;
    return rho < 0 || rho > LP_MAX_DISTANCE || fabs(z) > LP_MAX_DISTANCE ? LP_EDOM : LP_OK;
}

lp_status lp_impl_check_distance(double rho, double axial)
{
    if (rho == 0 && axial == 0)
        return LP_ESINGULAR;
    return rho * rho + axial * axial < LP_MIN_DISTANCE * LP_MIN_DISTANCE ? LP_EDOM : LP_OK;
}

lp_status lp_impl_locate(double rho, double z, lp_point *point)
{
    const lp_status status = lp_impl_check_coordinates(rho, z);
    if (status != LP_OK)
        return status;
    const double r = sqrt(rho * rho + z * z), r_tip = sqrt(rho * rho + (z - 1) * (z - 1));
    *point = (lp_point){rho, z, r, r_tip, z < 0 ? r : z > 1 ? r_tip : rho};
    return lp_impl_check_distance(rho, z < 0 ? z : z > 1 ? z - 1 : 0);
}
