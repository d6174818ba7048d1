#include "solver/accuracy/forecast.h"

#include "kernels/operator/cost.h"
#include "solver/accuracy/calibration.h"
#include "solver/accuracy/layer_size.h"

#include <float.h>

/* A surface wave is slower than any body wave, varies with depth too, and does not spread. Lamb's
 * problem measures what that does to its wavenumber, and to its error beyond that. */
static const double surface_slowdown = 0.08, surface_error = 3;

static int degree_of(const sw_settings *settings, int own) {
  return own > 0 ? own : settings->degree;
}

static sw_cell_errors errors_of(const sw_survey *survey, sw_shape shape, int degree) {
  return sw_calibrated(survey->physics, survey->components, shape, degree);
}

/* The inverse of the points a wavelength, at the angular frequency 1. */
static double coarseness(const sw_survey *survey, const sw_settings *settings,
                         const sw_wave_class *cells) {
  double slowdown = 1 + surface_slowdown * survey->surface_waves;
  return slowdown * settings->width * cells->crossing /
         (2 * M_PI * (degree_of(settings, cells->degree) + 1));
}

/* Adds to each bin's error in the speed, and to the square of its error at the two ends. */
static void add_class(const sw_survey *survey, const sw_settings *settings,
                      const sw_wave_class *cells, double *speeds, double *ends) {
  int degree = degree_of(settings, cells->degree);
  sw_cell_errors errors = errors_of(survey, cells->shape, degree);
  double x = coarseness(survey, settings, cells) * survey->content.top,
         power = 2 * errors.steepness * (degree + 1);
  double surface = 1 + surface_error * survey->surface_waves;
  double speed = surface * pow(x / errors.phase, 2 * degree),
         point = surface * surface * pow(x / errors.point, power);
  double source = 1 + survey->content.moments * (pow(errors.moment, power) - 1);
  double receiver = 1 + survey->slopes * (pow(errors.slope, power) - 1);
  const double falls[2] = {exp2(-2.0 * degree / SW_BINS_AN_OCTAVE),
                           exp2(-power / SW_BINS_AN_OCTAVE)};
  for (int bin = 0; bin < SW_CONTENT_BINS; bin++, speed *= falls[0], point *= falls[1]) {
    speeds[bin] += cells->path * fmin(speed, 0.5);
    ends[bin] +=
        (cells->sources * fmin(source * point, 1) + cells->receivers * fmin(receiver * point, 1)) /
        2;
  }
}

static double near_square(const sw_survey *survey, const sw_settings *settings,
                          const sw_wave_class *cells) {
  sw_cell_errors errors = errors_of(survey, cells->shape, degree_of(settings, cells->degree));
  double sum = 0;
  for (int bin = 0; cells->sources > 0 && bin < SW_DISTANCE_BINS; bin++)
    if (survey->distances[bin] > 0)
      sum += survey->distances[bin] *
             exp(-2 * errors.decay * exp2((bin + 0.5) / 4 - 3) / settings->width);
  return cells->sources * sum * pow(errors.near * (1 + 2 * survey->content.moments), 2);
}

/* Where a material has kinks or jumps inside cells, so has the field, and a higher degree gains
 * only by its points. */
static double material_error(const sw_survey *survey, const sw_settings *settings, double x) {
  const double scalar = 1.7, vector = 2.6, power = 1.5;
  const sw_roughness *roughness = &survey->roughness;
  double square = 0;
  for (int axis = 0; axis < 3; axis++)
    square += roughness->squares[axis] - (settings->blocks[axis] <= SW_MOST_FITTED_BLOCKS
                                              ? roughness->on_faces[axis][settings->blocks[axis]]
                                              : 0);
  return (survey->components > 1 ? vector : scalar) * sqrt(fmax(square, 0)) *
         pow(x * survey->content.mean, power);
}

void sw_forecast_space(const sw_survey *survey, const sw_settings *settings,
                       sw_forecast *forecast) {
  double speeds[SW_CONTENT_BINS] = {0}, ends[SW_CONTENT_BINS] = {0}, near = 0, mean = 0, square = 0;
  for (int k = 0; k < survey->wave_class_count; k++) {
    const sw_wave_class *cells = &survey->wave_classes[k];
    add_class(survey, settings, cells, speeds, ends);
    near += near_square(survey, settings, cells);
    mean += cells->path * coarseness(survey, settings, cells);
  }
  for (int bin = 0; bin < SW_CONTENT_BINS; bin++) {
    double phase = speeds[bin] * sw_bin_frequency(&survey->content, bin) * survey->travel;
    square += survey->content.shares[bin] * fmin(phase * phase + ends[bin], 2);
  }
  forecast->cells = sqrt(square);
  forecast->near_source = sqrt(near);
  /* Plasmons come in every length down to a cell's, so only the degree helps. This is the error
   * within a cell of a cylinder. */
  double plasmons = survey->plasmons ? 0.13 * exp(-2.7 * (settings->degree - 2)) : 0;
  forecast->material = hypot(material_error(survey, settings, mean), plasmons);
}

void sw_forecast_time(const sw_survey *survey, const sw_settings *settings, sw_forecast *forecast) {
  const sw_scheme *scheme = settings->scheme;
  double square = 0;
  for (int bin = 0; bin < SW_CONTENT_BINS; bin++) {
    double omega = sw_bin_frequency(&survey->content, bin), angle = pow(omega * settings->step, 2);
    double speed = settings->removes_dispersion
                       ? 0
                       : scheme->dispersion * (scheme->order > 2 ? angle * angle : angle);
    /* Fine levels are of second order, and so are poles and losses. */
    speed += survey->dispersive ? angle / 24 : 0;
    speed += scheme->order > 2 ? settings->fine_share * angle / 60 : 0;
    square += survey->content.shares[bin] *
              fmin(pow(speed * omega * survey->travel, 2) + pow(survey->lossy * angle / 16, 2), 2);
  }
  forecast->step = sqrt(square);
  /* Where nothing pulls a mode back, rounding adds up. */
  double steps = survey->duration / settings->step;
  bool drifts =
      survey->physics->stiffness == SW_CURL_STIFFNESS || (survey->content.pushes && !survey->held);
  forecast->rounding = (settings->precision == SW_SINGLE ? FLT_EPSILON : DBL_EPSILON) / 2 *
                       (200 + steps * (1 + drifts * 0.3 * sqrt(steps)));
}

double sw_forecast_eigenvalue(const sw_survey *survey, const sw_settings *settings,
                              const sw_step_class *cells) {
  return errors_of(survey, cells->shape, degree_of(settings, cells->degree)).eigenvalue *
         settings->rate * cells->rate;
}

/* A box's cells repeat along each axis that its material does not vary on. */
static double distinct_share(const sw_survey *survey, double cells, bool regular) {
  int axes =
      survey->roughness.varies[0] + survey->roughness.varies[1] + survey->roughness.varies[2];
  return regular ? fmin(3 * pow(cells, (double)axes / survey->dimension - 1), 1) : 1;
}

/* Of one cell's penalty and bound. */
static double estimate_work(sw_shape shape, bool plain, double unknowns, double points) {
  double algebra = sw_shapes[shape].tensor && unknowns > 120 ? 0.4 * unknowns + 300 : 6 * unknowns;
  return unknowns * unknowns * algebra / SW_FLOPS_A_COST + (plain ? 4e3 : 1.2e3 * points);
}

/* The work with the layer beyond the open sides, over that without. */
static double layer_work(const sw_survey *survey, const sw_settings *settings) {
  const sw_open_layer *layer = &survey->layer;
  double cost = layer->kind == SW_STRETCHED_LAYER ? 1.3 : layer->simplices ? 4 : 2, ratio = 1;
  for (int axis = 0; layer->sides && axis < survey->dimension; axis++) {
    double blocks = settings->blocks[axis] > 0 ? (double)settings->blocks[axis]
                                               : fmax(survey->extent[axis] / survey->block, 1);
    ratio *= 1 + __builtin_popcount(layer->sides >> 2 * axis & 3) *
                     sw_usual_layer_cells(survey->model, layer, settings->degree) / blocks;
  }
  return 1 + cost * (ratio - 1);
}

/* The factors are measured, against a sweep of leap-frog in double precision. */
double sw_forecast_work(const sw_survey *survey, const sw_settings *settings, bool regular) {
  const double single = 0.55, two_stages = 2.3, two_stages_lossy = 2.5, per_step = 2000,
               lanczos = 400;
  const double absorbing_cost = 1.2;
  double sweep = 0, estimates = 0, corners = 0, cells = 0;
  for (int k = 0; k < survey->step_class_count; k++)
    cells += settings->cells * survey->step_classes[k].cells;
  for (int k = 0; k < survey->step_class_count; k++) {
    const sw_step_class *own = &survey->step_classes[k];
    int degree = degree_of(settings, own->degree);
    double unknowns = survey->components * sw_basis_size(own->shape, degree);
    /* Absorbing cells drag their batches along, and those in corners take long to set up. */
    double absorbing = fmin(2.5 * own->absorbing * settings->width, own->cells);
    absorbing = survey->layer.sides ? 0 : absorbing;
    sweep += absorbing_cost * settings->cells * absorbing * unknowns;
    if (absorbing > 0 && own->shape == SW_HEX)
      corners = fmax(corners, 0.4 * unknowns * pow(degree + 1, 6));
    for (int plain = 0; plain < 2; plain++) {
      double count = settings->cells * (plain ? own->plain : own->cells - own->plain);
      sweep +=
          count * unknowns * sw_unknown_cost(own->shape, plain, survey->components == 1, degree);
      estimates += count *
                   estimate_work(own->shape, plain, unknowns, pow(degree + 1, survey->dimension)) *
                   (regular && plain ? fmin(3 / cells, 1) : distinct_share(survey, cells, regular));
    }
  }
  sweep *= layer_work(survey, settings);
  double lanes = settings->precision == SW_SINGLE ? 16 : 8,
         steps = survey->duration / settings->step;
  double step = survey->work * sweep * ceil(cells / lanes) * lanes / cells *
                (settings->precision == SW_SINGLE ? single : 1) * fmax(settings->local_work, 1);
  if (settings->scheme->depth > 0)
    step *= survey->lossy > 0 ? two_stages_lossy : two_stages;
  if (settings->removes_dispersion)
    steps += 4 * cbrt(steps) + 4;
  return steps * (step + per_step) + estimates + corners +
         lanczos * sweep * (settings->sharp + settings->local_work);
}
