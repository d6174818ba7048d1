#include "kernels/physics/quantity.h"

#include <string.h>

const char *const sw_quantity_names[SW_QUANTITY_COUNT] = {
    "u", "pressure", "velocity", "acceleration", "strain", "stress", "h"};

const int sw_tensor_axes[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};

bool sw_physics_has(const sw_physics *physics, sw_quantity quantity) {
  if (quantity == SW_FIELD)
    return true;
  if (physics->partner != SW_NO_PARTNER)
    return physics->partner == SW_PARTNER_H ? quantity == SW_H : quantity <= SW_ACCELERATION;
  return quantity == SW_VELOCITY || quantity == SW_ACCELERATION ||
         (physics->stiffness == SW_ELASTIC_STIFFNESS && quantity != SW_H);
}

sw_recipe sw_recipe_of(sw_setting setting, sw_quantity quantity) {
  bool motion = quantity == SW_VELOCITY || quantity == SW_ACCELERATION;
  int rates = !motion ? 0 : quantity == SW_VELOCITY ? 1 : 2;
  if (setting.fluid && (quantity == SW_PRESSURE || quantity == SW_STRESS))
    return (sw_recipe){.form = SW_FORM_RATE};
  if (setting.fluid)
    return (sw_recipe){.form = (sw_time_form)(SW_FORM_INTEGRAL + rates),
                       .slopes = 1 + (quantity == SW_STRAIN)};
  if (setting.physics->partner != SW_NO_PARTNER)
    return (sw_recipe){.form = quantity == SW_VELOCITY || quantity == SW_H ? SW_FORM_INTEGRAL
                                                                           : SW_FORM_VALUE,
                       .slopes = quantity > SW_PRESSURE};
  return (sw_recipe){(sw_time_form)(SW_FORM_VALUE + rates), !motion && quantity != SW_FIELD,
                     quantity == SW_PRESSURE || quantity == SW_STRESS};
}

sw_time_form sw_power_form(const sw_physics *physics) {
  return physics->partner == SW_NO_PARTNER ? SW_FORM_RATE : SW_FORM_VALUE;
}

int sw_quantity_components(sw_setting setting, sw_quantity quantity) {
  if (sw_quantity_is_tensor(quantity))
    return 6;
  if (quantity == SW_PRESSURE)
    return 1;
  if (quantity == SW_H)
    return setting.dimension == 3 ? 3 : setting.components == 1 ? 2 : 1;
  return quantity != SW_FIELD && setting.physics->partner == SW_PARTNER_VELOCITY
             ? setting.dimension
             : setting.components;
}

/* Each of these takes a gradient, or the stiffness times it, with the components padded to 3. */
static void strain_of(double gradient[3][3], double *out) {
  for (int k = 0; k < 6; k++)
    out[k] = (gradient[sw_tensor_axes[k][0]][sw_tensor_axes[k][1]] +
              gradient[sw_tensor_axes[k][1]][sw_tensor_axes[k][0]]) /
             2;
}

/* Along an axis that the mesh lacks there is no strain, but a stress. An anisotropic material does
 * not tell that, so there it is the mean of the others. */
static void stress_of(double flux[3][3], double gradient[3][3], const sw_material *material,
                      int dimension, double *out) {
  strain_of(flux, out);
  double across = 0;
  for (int i = 0; i < dimension; i++)
    across += material->anisotropic ? flux[i][i] / dimension : material->trace * gradient[i][i];
  for (int i = dimension; i < 3; i++)
    out[i] = across;
}

/* Minus the curl over the permeability. A field across the plane points along z. */
static void h_of(double flux[3][3], sw_setting setting, double *out) {
  if (setting.components == 1) {
    out[0] = -flux[1][0];
    out[1] = flux[0][0];
  } else if (setting.dimension == 2) {
    out[0] = flux[1][0];
  } else {
    for (int i = 0; i < 3; i++)
      out[i] = flux[(i + 2) % 3][(i + 1) % 3];
  }
}

static void of_gradient(sw_setting setting, sw_quantity quantity, const sw_material *material,
                        double gradient[3][3], double flux[3][3], double *out) {
  if (quantity == SW_STRAIN) {
    strain_of(gradient, out);
  } else if (quantity == SW_STRESS || quantity == SW_PRESSURE) {
    stress_of(flux, gradient, material, setting.dimension, out);
    out[0] = quantity == SW_STRESS ? out[0] : -(out[0] + out[1] + out[2]) / 3;
  } else if (quantity == SW_H) {
    h_of(flux, setting, out);
  } else {
    for (int i = 0; i < setting.dimension; i++)
      out[i] = setting.fluid ? flux[i][0] : -flux[i][0];
  }
}

int sw_quantity_matrix(sw_setting setting, sw_quantity quantity, const sw_material *material,
                       double *matrix) {
  int slopes = sw_recipe_of(setting, quantity).slopes, d = setting.dimension;
  int m = setting.fluid && slopes < 2 ? 1 : setting.components, columns = slopes ? d * m : m;
  int rows = sw_quantity_components(setting, quantity);
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  memset(matrix, 0, (size_t)(rows * columns) * sizeof *matrix);
  if (slopes == 0) {
    for (int row = 0; row < (quantity == SW_STRESS ? 3 : rows); row++)
      matrix[row * columns + row % m] = setting.fluid && quantity == SW_PRESSURE ? -1 : 1;
    return columns;
  }
  if (quantity != SW_STRAIN)
    sw_material_matrix(material, d, m, stiffness);
  for (int column = 0; column < columns; column++) {
    double gradient[3][3] = {{0}}, flux[3][3] = {{0}}, out[6] = {0};
    gradient[column / m][column % m] = 1;
    for (int k = 0; quantity != SW_STRAIN && k < columns; k++)
      flux[k / m][k % m] = stiffness[k * columns + column];
    of_gradient(setting, quantity, material, gradient, flux, out);
    for (int row = 0; row < rows; row++)
      matrix[row * columns + column] = out[row];
  }
  return columns;
}
