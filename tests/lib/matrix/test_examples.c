/* The paper's examples, to their printed digits. */
#include "matrix/algebra.h"

#include "support/suite.h"

#define EXACT 1e-13
#define PRINTED 0.5e-4

// clang-format off

/* Example 4.3. The paper misprints comb(F_0), which is the diagonal matrix of f_0. */
static const cells f_43 = {{
    1, 2-I, 1, 2+I,
    -1+2*I, 1-4*I, -1, 3+I,
    3, 1-I, 2, 1+I,
    -1-2*I, 3-I, -1, 1+4*I,
}};
static const cells c_43 = {{
    4.25, 0.25, 2.25, -0.75,
    3.75, -0.25, -1.25, -0.25,
    -2.75, -3.75, 3.25, 1.25,
    -3.25, -2.25, 1.75, 1.75,
}};
static const cells conv_c_43 = {{
    4.25, -2.25, 3.25, -0.25,
    3.75, 0.25, 1.75, 1.25,
    -2.75, -0.25, 2.25, 1.75,
    -3.25, -3.75, -1.25, -0.75,
}};
static const cells f_k_43[] = {
    {{1, 2-I, 1, 2+I,
      0, 0, 0, 0,
      0, 0, 0, 0,
      0, 0, 0, 0}},
    {{0, 0, 0, 0,
      -1+2*I, 1-4*I, -1, 3+I,
      0, 0, 0, 0,
      -1-2*I, 3-I, -1, 1+4*I}},
    {{0, 0, 0, 0,
      0, 0, 0, 0,
      3, 1-I, 2, 1+I,
      0, 0, 0, 0}},
};
static const cells comb_f_k_43[] = {
    {{1, 0, 0, 0,
      0, 2-I, 0, 0,
      0, 0, 1, 0,
      0, 0, 0, 2+I}},
    {{0, -1-2*I, 0, -1+2*I,
      1-4*I, 0, 3-I, 0,
      0, -1, 0, -1,
      1+4*I, 0, 3+I, 0}},
    {{0, 0, 3, 0,
      0, 0, 0, 1-I,
      2, 0, 0, 0,
      0, 1+I, 0, 0}},
};
static const cells c_k_43[] = {
    {{1.5, 1.5, 1.5, 1.5,
      0.5, 0.5, 0.5, 0.5,
      -0.5, -0.5, -0.5, -0.5,
      -0.5, -0.5, -0.5, -0.5}},
    {{1.0, 0.5, -1.0, -0.5,
      2.5, 0.0, -2.5, 0.0,
      -3.0, -2.5, 3.0, 2.5,
      -2.5, -2.0, 2.5, 2.0}},
    {{1.75, -1.75, 1.75, -1.75,
      0.75, -0.75, 0.75, -0.75,
      0.75, -0.75, 0.75, -0.75,
      -0.25, 0.25, -0.25, 0.25}},
};
static const cells conv_c_k_43[] = {
    {{1.5, -0.5, -0.5, 0.5,
      0.5, 1.5, -0.5, -0.5,
      -0.5, 0.5, 1.5, -0.5,
      -0.5, -0.5, 0.5, 1.5}},
    {{1.0, -2.0, 3.0, 0.0,
      2.5, 0.5, 2.5, 2.5,
      -3.0, 0.0, -1.0, 2.0,
      -2.5, -2.5, -2.5, -0.5}},
    {{1.75, 0.25, 0.75, -0.75,
      0.75, -1.75, -0.25, -0.75,
      0.75, -0.75, 1.75, 0.25,
      -0.25, -0.75, 0.75, -1.75}},
};

/* Example 4.4 */
static const cells c_44 = {{
    2, 1, -1, -2, -1, 1,
    0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0,
}};
static const cells conv_c_44 = {{
    2, 0, 0, 0, 0, 0,
    0, 1, 0, 0, 0, 0,
    0, 0, -1, 0, 0, 0,
    0, 0, 0, -2, 0, 0,
    0, 0, 0, 0, -1, 0,
    0, 0, 0, 0, 0, 1,
}};
static const cells f_44 = {{
    0, 0, 0, 0, 0, 0,
    1, 1, 1, 1, 1, 1,
    0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0,
    1, 1, 1, 1, 1, 1,
}};
static const cells comb_f_44 = {{
    0, 1, 0, 0, 0, 1,
    1, 0, 1, 0, 0, 0,
    0, 1, 0, 1, 0, 0,
    0, 0, 1, 0, 1, 0,
    0, 0, 0, 1, 0, 1,
    1, 0, 0, 0, 1, 0,
}};

/* Example 4.6 */
static const cells bands_46 = {{
    1, 2+I, 3-I, I, 2, -I, 3+I, 2-I,
    2+3*I, 1, 2, -I, I, 3, -1-I, -1,
    -I, I, 1, 4, -I, 2+I, 2+I, -1,
}};
static const cells comb_f_46 = {{
    1, 2-3*I, I, 0, 0, 0, -I, 2+3*I,
    1, 2+I, -1, -1, 0, 0, 0, I,
    1, 2, 3-I, -1+I, 2-I, 0, 0, 0,
    0, 4, -I, I, 3, 2-I, 0, 0,
    0, 0, -I, I, 2, -I, I, 0,
    0, 0, 0, 2+I, 3, -I, I, 4,
    1, 0, 0, 0, 2+I, -1-I, 3+I, 2,
    1, -I, 0, 0, 0, -1, -1, 2-I,
}};
static const cells conv_c_46 = {{
    5.1250, 0.5695, -0.1250, -1.9660, 0.1250, -3.3195, 3.3750, 1.2160,
    -0.9660, 2.0821, 1.7160, -1.2286, 1.0089, 2.0821, -2.6731, 0.3928,
    -1.6250, -1.1124, -0.8750, -0.0518, -1.1250, 1.3624, 2.1250, 0.3018,
    1.3624, -1.1428, -0.1376, 0.4608, -1.1982, -0.2286, -0.1124, 0.5821,
    0.1250, -0.4053, -1.6250, -0.4053, 2.1250, 0.6553, -0.1250, 0.6553,
    2.2160, 0.6679, -1.4660, -3.1428, -0.7589, 0.6679, 1.9231, -0.5214,
    -0.1250, 0.4482, 0.1250, -0.9053, -1.6250, 0.8018, 0.1250, 0.1553,
    -1.1124, 0.4786, -2.6124, -0.8321, -1.5518, 2.3928, 2.3624, 3.2892,
}};
static const cells x_46 = {{1, -2, 3, 1, 1, 0, -2, 1}};
static const cells y_k_46[] = {
    {{1.4608, -0.5895, 1.8750, 2.3750, 4.2892, -5.6605, -3.1250, 2.3750}},
    {{-3.9142, 0.1893, -1.5858, -2.0074, -11.4142, 2.3107, -3.0858, -7.6642}},
    {{-1.3107, 5.9372, -7.4393, 2.9372, 5.8107, -8.4372, 2.9393, -8.4372}},
};
static const cells y_46 = {{-3.7641, 5.5371, -7.1501, 3.3048, -1.3143, -11.7871, -3.2714, -13.7264}};

/* comb(C) x is not in the paper; this is NumPy's product of the matrix and the vector. */
static const cells comb_y_46 = {{11.5999, -2.9733, -4.0999, 7.6731, 2.9786, -11.1051, 8.8499, 4.9053}};

// clang-format on

START_TEST(example_4_3)
{
    assert_near(mask_of(4, f_43), c_43, 16, EXACT);
    assert_near(response_of(4, c_43), f_43, 16, EXACT);
    assert_near(operator_of(ROWBAND_CONV, 4, c_43), conv_c_43, 16, EXACT);
    for (size_t k = 0; k < 3; k++) {
        cells band = band_of(4, f_43, k);
        assert_near(band, f_k_43[k], 16, EXACT);
        assert_near(operator_of(ROWBAND_COMB, 4, band), comb_f_k_43[k], 16, EXACT);
        assert_near(mask_of(4, band), c_k_43[k], 16, EXACT);
        assert_near(operator_of(ROWBAND_CONV, 4, c_k_43[k]), conv_c_k_43[k], 16, EXACT);
    }
}
END_TEST

START_TEST(example_4_4)
{
    cells response = from_bands(6, (cells){{[6] = 1, 1, 1, 1, 1, 1}}, 2);
    assert_near(response, f_44, 36, EXACT);
    assert_near(mask_of(6, response), c_44, 36, EXACT);
    assert_near(operator_of(ROWBAND_CONV, 6, c_44), conv_c_44, 36, EXACT);
    assert_near(operator_of(ROWBAND_COMB, 6, response), comb_f_44, 36, EXACT);
}
END_TEST

START_TEST(example_4_6)
{
    cells response = from_bands(8, bands_46, 3);
    assert_near(operator_of(ROWBAND_COMB, 8, response), comb_f_46, 64, EXACT);
    assert_near(operator_of(ROWBAND_CONV, 8, mask_of(8, response)), conv_c_46, 64, PRINTED);
    for (size_t k = 0; k < 3; k++)
        assert_near(apply_bands(ROWBAND_CONV, 8, band_of(8, response, k), 3, x_46), y_k_46[k], 8,
                    PRINTED);
    assert_near(apply_bands(ROWBAND_CONV, 8, response, 3, x_46), y_46, 8, PRINTED);
    assert_near(apply_bands(ROWBAND_COMB, 8, response, 3, x_46), comb_y_46, 8, PRINTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, example_4_3);
    tcase_add_test(tests, example_4_4);
    tcase_add_test(tests, example_4_6);
}
