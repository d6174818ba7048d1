#include "solver/accuracy/layer_size.h"

#include "kernels/mesh/geometry.h"
#include "kernels/space/layer_profile.h"

/* What the layer may send back. */
static double goal_of(const sw_model *model, const sw_open_layer *layer, int degree) {
  if (model->accuracy > 0)
    return model->accuracy / 2;
  if (layer->simplices && layer->kind != SW_MATCHED_LAYER)
    return 0.01 * fmax(pow(6.0 / degree, 1.5), 1);
  return fmin((model->physics->matched ? 0.003 : 0.006) * fmax(pow(6.0 / degree, 1.5), 1), 0.01);
}

/* Its echo of a Ricker wavelet, by the unknowns across it. These are measured. */
static double usual_echo(const sw_open_layer *layer, int degree, int cells) {
  if (layer->kind == SW_MATCHED_LAYER)
    return (layer->simplices ? 1 : 0.3) * pow(2.2 / ((cells - 1) * degree), 4.5);
  return (layer->simplices ? 0.033 : 0.005) * pow(24.0 / (cells * degree), 1.5);
}

static int next_depth(int cells) {
  for (cells++; cells < SW_MAX_LAYER_CELLS && !sw_layer_has_profile(cells);)
    cells++;
  return cells;
}

int sw_usual_layer_cells(const sw_model *model, const sw_open_layer *layer, int degree) {
  int cells = model->open_sides.cells > 0 ? model->open_sides.cells : next_depth(0);
  while (model->open_sides.cells == 0 && cells < SW_MAX_LAYER_CELLS &&
         usual_echo(layer, degree, cells) > goal_of(model, layer, degree))
    cells = next_depth(cells);
  return cells;
}

int sw_least_layer_degree(const sw_model *model, const sw_open_layer *layer) {
  int degree = 1;
  while (layer->sides && degree < SW_MAX_DEGREE &&
         usual_echo(layer, degree, sw_usual_layer_cells(model, layer, degree)) >
             goal_of(model, layer, degree))
    degree++;
  return degree;
}

/* The angular frequency of the Ricker wavelet that reaches as high. */
static double like_ricker(const sw_content *content) {
  double sum = 0;
  int bin = 0;
  for (; bin + 1 < SW_CONTENT_BINS && (sum += content->shares[bin]) < 0.005;)
    bin++;
  return sw_bin_frequency(content, bin) / 2.05;
}

/* Waves that are too long for a stretched layer meet little more than an absorbing side. */
static double long_echo(const sw_open_sides *found, const sw_content *content, int degree,
                        int cells) {
  double reach = fmax(2.4 * pow((degree + 1) * cells / 28.0, 2.4), 1.8);
  double lowest = 0.1 * like_ricker(content) * found->fastest / found->slowest / reach, square = 0;
  for (int bin = 0; bin < SW_CONTENT_BINS; bin++)
    square += content->shares[bin] / (1 + pow(sw_bin_frequency(content, bin) / lowest, 4));
  return 0.15 * sqrt(square);
}

/* The integral of d/c across a matched layer. A wave crosses it twice, and at the flattest on its
 * way from one end of the mesh to the other. */
static double needed_strength(const sw_open_layer *layer, double goal, double span) {
  double thickness = sw_layer_thickness(layer);
  return log(1 / goal) * hypot(2 * thickness, span) / (4 * thickness);
}

/* Beyond this, its cells cannot follow the decay. */
static double most_strength(const sw_open_layer *layer, int degree) {
  return (degree + 1) * (layer->cells - 1);
}

/* Its first cell is plain, so that the matched ones meet only their like. */
static void set_rates(sw_open_layer *layer, double strength, double speed) {
  double sum = 0;
  for (int index = 1; index < layer->cells; index++)
    sum += layer->rates[index] = pow(index - 0.5, 1.75);
  for (int index = 1; index < layer->cells; index++)
    layer->rates[index] *= strength * speed / (sum * layer->widths[index]);
  layer->shift = 0.03 * speed / sw_layer_thickness(layer);
}

static double to_three_digits(double value) {
  double unit = pow(10, 2 - floor(log10(value)));
  return unit >= 1 ? round(value * unit) / unit : round(value * unit) * round(1 / unit);
}

/* Over the first cell's. */
static double relative_width(const sw_open_layer *layer, int degree, int index) {
  if (layer->kind == SW_MATCHED_LAYER)
    return 1;
  return layer->simplices ? exp(0.67 * (pow(index + 1, 1.5) - 1) / layer->cells)
                          : sw_profile_width(degree, layer->cells, index) /
                                sw_profile_width(degree, layer->cells, 0);
}

/* A thinner cell than the mesh's would shorten the step. */
static void set_widths(sw_open_layer *layer, const sw_model *model, const sw_open_sides *found,
                       int degree, double wavelength) {
  double share =
      found->fastest > 1.3 * found->slowest ? 0.8 : 0.55; /* the profile is made for two speeds */
  double width = layer->kind == SW_MATCHED_LAYER || layer->simplices
                     ? fmax((degree + 1) / 20.0 * wavelength, found->thinnest)
                     : fmax(share * sw_profile_width(degree, layer->cells, 0) * wavelength,
                            0.8 * found->thinnest);
  width = model->open_sides.width > 0 ? model->open_sides.width : to_three_digits(width);
  for (int index = 0; index < layer->cells; index++)
    layer->widths[index] = width * relative_width(layer, degree, index);
}

/* The strength up to which a mode at the duct's lowest cutoff comes back weaker than exp(-20). */
static double safe_strength(const sw_open_layer *layer, const sw_open_sides *found) {
  return M_PI * M_PI * sw_layer_thickness(layer) * found->slowest /
         (20 * found->duct_width * found->fastest);
}

/* Whether the duct is so thin that a deep matched layer is safe in it. No wave grazes there. */
static bool fits_duct(sw_open_layer *layer, const sw_model *model, const sw_open_sides *found,
                      int degree, double wavelength) {
  const double least_strength = 4;
  sw_open_layer trial = *layer;
  trial.kind = SW_MATCHED_LAYER;
  trial.cells = model->open_sides.cells > 0 ? model->open_sides.cells : SW_MAX_LAYER_CELLS;
  set_widths(&trial, model, found, degree, wavelength);
  if (found->duct_width == 0 || model->open_sides.kind == SW_STRETCHED_LAYER ||
      safe_strength(&trial, found) < least_strength)
    return false;
  set_rates(&trial, fmin(safe_strength(&trial, found), 2 * least_strength), found->fastest);
  *layer = trial;
  return true;
}

static void deepen(sw_open_layer *layer, const sw_model *model, const sw_open_sides *found,
                   const sw_content *content, int degree, double wavelength, double span) {
  bool matched = layer->kind == SW_MATCHED_LAYER;
  double goal = goal_of(model, layer, degree);
  for (layer->cells = sw_usual_layer_cells(model, layer, degree);;
       layer->cells = next_depth(layer->cells)) {
    set_widths(layer, model, found, degree, wavelength);
    if (model->open_sides.cells > 0 || layer->cells == SW_MAX_LAYER_CELLS ||
        (matched ? needed_strength(layer, goal / 2, span) <= most_strength(layer, degree)
                 : content->top == 0 || long_echo(found, content, degree, layer->cells) <= goal))
      break;
  }
  if (matched)
    set_rates(layer, fmin(needed_strength(layer, goal / 10, span), most_strength(layer, degree)),
              found->fastest);
}

bool sw_size_layer(sw_model *model, const sw_problem *problem, const sw_observer *observer,
                   sw_error *error) {
  const sw_open_sides *found = &problem->open;
  sw_open_layer layer = found->layer;
  double span = sw_distance(problem->mesh->lower, problem->mesh->upper);
  sw_content content;
  if (!sw_content_find(problem, model->time.end > 0 ? model->time.end : 2 * span / found->slowest,
                       true, &content, error))
    return false;
  int degree =
      found->lowest_degree == 0 || (found->default_degree && model->degree < found->lowest_degree)
          ? model->degree
          : found->lowest_degree;
  double wavelength =
      content.top > 0 ? fmin(2 * M_PI * found->slowest / like_ricker(&content), 4 * span) : 0;
  if (model->time.scheme->depth > 0 || !fits_duct(&layer, model, found, degree, wavelength))
    deepen(&layer, model, found, &content, degree, wavelength, span);
  if (model->accuracy > 0 && usual_echo(&layer, degree, layer.cells) > model->accuracy)
    sw_warn(observer,
            "%s: the layer beyond the open sides may send back about %.2g%% of a wave, which is "
            "more than `accuracy` allows. Raise the degree%s, or move those sides further away",
            model->open_sides.place, 100 * usual_echo(&layer, degree, layer.cells),
            layer.cells < SW_MAX_LAYER_CELLS ? " or open.cells" : "");
  model->layer = layer;
  model->open_sides =
      (sw_layer_choice){layer.kind, layer.cells, layer.widths[0], model->open_sides.place};
  model->against_matched = layer.kind == SW_MATCHED_LAYER ? NULL : found->against_matched;
  return true;
}
