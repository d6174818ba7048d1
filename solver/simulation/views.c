#include "solver/simulation/views.h"

#include "kernels/space/attenuation.h"
#include "solver/stepping/forms.h"

#include <complex.h>

static void get_present(const void *motion, sw_time_form form, sw_index cell, double *unknowns) {
  sw_form_in_cell(motion, form, cell, unknowns);
}

sw_form_source sw_present_forms(const sw_motion *motion) {
  return (sw_form_source){get_present, motion};
}

static double complex factor_of(const sw_field_view *view, sw_time_form form) {
  double complex rate = 2 * M_PI * I * view->frequency, sum = 0;
  if (form != SW_FORM_RELAXED)
    return form == SW_FORM_INTEGRAL ? 1 / rate
           : form == SW_FORM_VALUE  ? 1
           : form == SW_FORM_RATE   ? rate
                                    : rate * rate;
  const sw_relaxation *law = &view->motion->space->attenuation->solids;
  for (int l = 0; l < law->count; l++)
    sum += law->weights[l] * law->rates[l] / (law->rates[l] + rate);
  return sum;
}

static void get_spectrum(const void *context, sw_time_form form, sw_index cell, double *unknowns) {
  const sw_field_view *view = context;
  double imaginary[SW_MAX_CELL_UNKNOWNS];
  double complex factor = factor_of(view, form) * (view->imaginary ? -I : 1);
  sw_spectrum_in_cell(view->motion, view->number, false, cell, unknowns);
  sw_spectrum_in_cell(view->motion, view->number, true, cell, imaginary);
  for (int k = 0; k < sw_cell_unknowns(view->motion->space, cell); k++)
    unknowns[k] = creal(factor) * unknowns[k] - cimag(factor) * imaginary[k];
}

sw_field_source sw_field_view_source(sw_field_view *view) {
  view->derived.forms = view->number == SW_NOW ? sw_present_forms(view->motion)
                                               : (sw_form_source){get_spectrum, view};
  return sw_derived_field(&view->derived);
}

/* A fluid's value and rate both need its last push, and it keeps its integral in any case. */
unsigned sw_forms_to_draw(const sw_space *space, unsigned quantities) {
  unsigned forms = 0;
  for (int k = 0; k < 2 * SW_QUANTITY_COUNT; k++) {
    bool fluid = k % 2;
    if (!(quantities >> k / 2 & 1) || (fluid && !space->medium.phases))
      continue;
    sw_recipe recipe = sw_recipe_of(sw_space_setting(space, fluid), (sw_quantity)(k / 2));
    if (fluid)
      forms |= recipe.form != SW_FORM_INTEGRAL ? 1U << SW_FORM_VALUE : 0;
    else
      forms |= 1U << recipe.form | (recipe.relaxes ? 1U << SW_FORM_RELAXED : 0);
  }
  return forms;
}
