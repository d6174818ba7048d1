/* A Dirichlet face holds the part of u in the range of N = n·C·n: all of a pressure or of a solid's
 * displacement, the normal part of a fluid's, and the tangential part of E. By reciprocity, a
 * source radiates nothing if it pushes only on what is held. */
#include "solver/checks/walls.h"

#include "kernels/physics/root.h"
#include "kernels/space/sample.h"
#include "kernels/support/memory.h"
#include "solver/problem/places.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double ON_FACE = 1e-4;    /* of the cell's thickness */
static const double FREE_SHARE = 0.05; /* of a source, since facets only approach a curved wall */

/* A Dirichlet face at a point that lies on it. */
typedef struct {
  sw_sample sample;
  sw_root root;     /* of N */
  double inward[3]; /* the direction from the point to the face's middle */
  bool has_data;
} wall;

/* Sums over the walls at a source, on all ranks. */
typedef struct {
  double silencing, rigid; /* walls that silence it alone, and that would at a corner */
  double normal[3], inward[3];
  double afloat; /* of a moment: the free faces of a fluid that it lies on */
} wall_sums;
enum { SUM_COUNT = sizeof(wall_sums) / sizeof(double) };

static double dot(const double *a, const double *b, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += a[i] * b[i];
  return sum;
}

static bool lies_on_side(sw_shape shape, int side, const double reference[3]) {
  const sw_shape_side *own = &sw_shapes[shape].sides[side];
  double depth = dot(own->normal, sw_shapes[shape].vertices[own->vertices[0]], 3) -
                 dot(own->normal, reference, 3);
  return depth <= ON_FACE * sqrt(dot(own->normal, own->normal, 3));
}

static bool lies_on_held_face(const sw_space *space, const sw_hit *hit, sw_index index) {
  const sw_mesh *mesh = space->mesh;
  const sw_face *face = &mesh->faces[index];
  return sw_face_side_count(face) == 1 && sw_face_condition(space, face) == SW_DIRICHLET &&
         lies_on_side(mesh->cells[hit->cell].shape, mesh->side_maps[face->sides[0].map].side,
                      hit->reference);
}

/* False unless this face of the hit's cell is a wall that the hit lies on. */
static bool find_wall(const sw_problem *problem, const sw_hit *hit, sw_index index, wall *found,
                      sw_error *error) {
  const sw_space *space = problem->space;
  const sw_mesh *mesh = problem->mesh;
  const sw_face *face = &mesh->faces[index];
  int side = mesh->side_maps[face->sides[0].map].side;
  if (!lies_on_held_face(space, hit, index))
    return false;
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, hit->cell);
  if (!sw_sample_side(&sampler, side, hit->reference, &found->sample, error))
    return false;
  int components = sw_cell_components(space, hit->cell);
  double matrix[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS], normal[3];
  sw_material_normal_matrix(&found->sample.material, mesh->dimension, components,
                            found->sample.normal, matrix);
  sw_root_init(&found->root, components, matrix, 1e-10);
  sw_mapped_point middle;
  sw_side_centre(&sampler.map, side, &middle, normal);
  double distance = sw_distance(middle.x, found->sample.at.x);
  for (int i = 0; i < 3; i++)
    found->inward[i] = distance > 0 ? (middle.x[i] - found->sample.at.x[i]) / distance : 0;
  found->has_data =
      problem->binding.boundary_values && problem->binding.boundary_values[face->label];
  return true;
}

/* Takes from `vector` its part in the span of the root's rows, which become orthogonal. */
static void remove_held_part(sw_root *root, int size, double *vector) {
  for (int r = 0; r < root->rank; r++)
    for (int later = r + 1; later <= root->rank; later++) {
      double *other = later < root->rank ? root->rows[later] : vector;
      double share = dot(other, root->rows[r], size) / dot(root->rows[r], root->rows[r], size);
      for (int a = 0; a < size; a++)
        other[a] -= share * root->rows[r][a];
    }
}

/* Where all of u is held, ∇u has only a normal derivative, and a moment meets only that. */
static bool silences(wall *at, const sw_source *source, int components) {
  double free_part[SW_MAX_COMPONENTS] = {0}, whole = 0;
  if (source->moment) {
    for (int a = 0; a < components; a++) {
      free_part[a] = dot(source->tensor[a], at->sample.normal, 3);
      whole += dot(source->tensor[a], source->tensor[a], 3);
    }
  } else {
    memcpy(free_part, source->direction, sizeof free_part);
    whole = dot(free_part, free_part, components);
    remove_held_part(&at->root, components, free_part);
  }
  return (!source->moment || at->root.rank == components) &&
         dot(free_part, free_part, components) < FREE_SHARE * FREE_SHARE * whole;
}

static void add_wall(wall_sums *sums, wall *at, const sw_source *source, int components) {
  sums->silencing += silences(at, source, components);
  if (!source->current && at->root.rank < components)
    return;
  sums->rigid++;
  for (int i = 0; i < 3; i++) {
    sums->normal[i] += at->sample.normal[i];
    sums->inward[i] += at->inward[i];
  }
}

/* In a sharp hollow corner between conductors all of E is zero, and between fixed walls all of ∇u.
 * At an edge that juts into the mesh, neither is. */
static bool is_silenced(const wall_sums *sums) {
  double spread = sqrt(dot(sums->normal, sums->normal, 3));
  return sums->silencing > 0 ||
         (spread < 0.87 * sums->rigid && dot(sums->normal, sums->inward, 3) < -0.1);
}

/* Points are the sources and then the receivers. A receiver that reads boundary data is not held.
 */
static void visit_walls(const sw_problem *problem, int point, wall_sums *sums, int64_t *held,
                        sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  const sw_location *location = &problem->locations->points[point];
  for (int h = 0; h < location->hit_count; h++) {
    const sw_hit *hit = &problem->locations->hits[location->first_hit + h];
    int components = sw_cell_components(problem->space, hit->cell);
    for (int64_t k = mesh->first_cell_face[hit->cell]; k < mesh->first_cell_face[hit->cell + 1];
         k++) {
      wall at;
      if (problem->space->cells[hit->cell].fluid) {
        if (point < problem->model->source_count && problem->model->sources[point].moment)
          sums[point].afloat += lies_on_held_face(problem->space, hit, mesh->cell_faces[k].face);
        continue;
      }
      if (!find_wall(problem, hit, mesh->cell_faces[k].face, &at, error))
        continue;
      if (point < problem->model->source_count)
        add_wall(&sums[point], &at, &problem->model->sources[point], components);
      else if (at.root.rank == components && !at.has_data)
        held[point] = true;
    }
  }
}

/* A line of receivers may well end on a wall. */
static bool only_touches(const sw_model *model, const int64_t *held, int receiver) {
  const char *line = model->receivers[receiver].line;
  int neighbours = 0, held_neighbours = 0;
  for (int r = receiver - 1; line && r <= receiver + 1; r += 2)
    if (r >= 0 && r < model->receiver_count && model->receivers[r].line == line) {
      neighbours++;
      held_neighbours += held[r] != 0;
    }
  return neighbours > 0 && held_neighbours == 0;
}

static sw_short_text wall_name(const sw_physics *physics) {
  sw_short_text name = {"Dirichlet boundary"};
  if (physics->dirichlet_word)
    snprintf(name.text, sizeof name.text, "%s (Dirichlet) boundary", physics->dirichlet_word);
  return name;
}

static void report_sources(const sw_model *model, const wall_sums *sums,
                           const sw_observer *observer) {
  int count = 0, first = 0;
  for (int s = 0; s < model->source_count; s++)
    if (is_silenced(&sums[s]) && count++ == 0)
      first = s;
  if (count > 0)
    sw_warn(observer,
            "%s: %s lies on a %s, where such a source radiates nothing: what the run shows of it "
            "is discretisation error. Move it into the medium",
            model->sources[first].place, sw_name_point(model, first, count).text,
            wall_name(model->physics).text);
  for (first = 0; first < model->source_count && sums[first].afloat == 0;)
    first++;
  if (first < model->source_count)
    sw_warn(observer,
            "%s: %s lies on a fluid's free surface, where an explosion radiates nothing. Move it "
            "into the fluid",
            model->sources[first].place, sw_name_point(model, first, 1).text);
}

static void report_receivers(const sw_model *model, const int64_t *held,
                             const sw_observer *observer) {
  int count = 0, first = 0;
  for (int r = 0; r < model->receiver_count; r++)
    if (held[r] && !only_touches(model, held, r) && count++ == 0)
      first = r;
  if (count > 0)
    sw_warn(observer,
            "%s: %s lies on a %s, where the field is zero: its trace is discretisation error. Move "
            "it into the medium",
            model->receivers[first].place,
            sw_name_point(model, model->source_count + first, count).text,
            wall_name(model->physics).text);
}

bool sw_warn_of_held_points(const sw_problem *problem, const sw_observer *observer,
                            sw_error *error) {
  const sw_model *model = problem->model;
  const sw_comm *comm = problem->mesh->comm;
  int count = model->source_count + model->receiver_count;
  wall_sums *sums = sw_new(wall_sums, model->source_count, error);
  int64_t *held = sw_new(int64_t, count, error);
  for (int point = 0; sums && held && point < count; point++)
    visit_walls(problem, point, sums, held, error);
  if (sw_comm_agree(comm, error) && sums && held) {
    sw_comm_reduce(comm, SW_SUM, (double *)sums, (int64_t)model->source_count * SUM_COUNT);
    sw_comm_reduce_integers(comm, SW_MAX, held, count);
    report_sources(model, sums, observer);
    report_receivers(model, held + model->source_count, observer);
  }
  free(held);
  free(sums);
  return !sw_failed(error);
}
