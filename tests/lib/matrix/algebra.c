#include "matrix/algebra.h"

#include <math.h>

double distance(cells a, cells b, size_t count)
{
    double greatest = 0;
    for (size_t i = 0; i < count; i++) {
        double apart = cabs(a.z[i] - b.z[i]);
        greatest = fmax(greatest, isnan(apart) ? INFINITY : apart);
    }
    return greatest;
}

cells response_of(size_t n, cells mask)
{
    cells result;
    assert_ok(rowband_matrix_response(n, n, mask.api, result.api));
    return result;
}

cells mask_of(size_t n, cells response)
{
    cells result;
    assert_ok(rowband_matrix_mask(n, n, response.api, result.api));
    return result;
}

cells operator_of(rowband_form form, size_t n, cells mask)
{
    cells result;
    assert_ok(rowband_matrix_operator(form, n, mask.api, result.api));
    return result;
}

cells band_of(size_t n, cells response, size_t k)
{
    cells result;
    assert_ok(rowband_matrix_band(n, response.api, k, result.api));
    return result;
}

cells from_bands(size_t n, cells bands, size_t count)
{
    cells result;
    assert_ok(rowband_matrix_from_bands(n, bands.api, count, result.api));
    return result;
}

cells apply_bands(rowband_form form, size_t n, cells response, size_t count, cells x)
{
    cells result;
    assert_ok(rowband_matrix_apply_bands(form, n, response.api, count, x.api, result.api));
    return result;
}
