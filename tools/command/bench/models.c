#include "tools/command/bench/models.h"

#include "kernels/mesh/box.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/refine.h"
#include "kernels/space/create.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

static int component_count(const model_recipe *recipe) {
  return sw_physics_components(recipe->physics, sw_shapes[recipe->shape].dimension, 1);
}

static sw_box box_for(const model_recipe *recipe) {
  const int cells_a_block[SW_SHAPE_COUNT] = {
      [SW_TRIANGLE] = 2, [SW_TET] = 6, [SW_PRISM] = 2, [SW_PYRAMID] = 6};
  int d = sw_shapes[recipe->shape].dimension;
  double per_block = component_count(recipe) * sw_basis_size(recipe->shape, recipe->degree) *
                     fmax(1, cells_a_block[recipe->shape]);
  if (recipe->variant == MODEL_HANGING)
    per_block *= 2 - pow(0.5, d);
  sw_box box = {.shape = recipe->shape};
  for (int axis = 0; axis < d; axis++) {
    box.upper[axis] = 1;
    box.cells[axis] = (int64_t)ceil(pow(recipe->unknowns / per_block, 1.0 / d));
  }
  return box;
}

static void bend(int dimension, double x[3]) {
  double wave = 0.02 * sin(3 * x[0] + 4 * x[1] + 5 * x[2]);
  for (int axis = 0; axis < dimension; axis++)
    x[axis] += wave;
}

/* Gives each cell of a draft the nodes of order 2, keeping its vertices. Frees the first draft. */
static sw_draft *raise_order(sw_draft *straight, sw_shape shape, sw_error *error) {
  const sw_mesh *mesh = straight->mesh;
  sw_draft *raised = sw_draft_create(mesh->dimension, error);
  double lattice[27][3];
  int count = sw_shape_lattice(shape, 2, lattice);
  for (sw_index node = 0; !sw_failed(error) && node < mesh->node_count; node++)
    sw_draft_add_node(raised, mesh->nodes[node], error);
  for (sw_index cell = 0; !sw_failed(error) && cell < mesh->cell_count; cell++) {
    const sw_index *vertex = mesh->cell_nodes + mesh->cells[cell].first_node;
    sw_index nodes[27];
    sw_cell_map map;
    sw_cell_map_init(&map, mesh, cell);
    for (int i = 0; i < count; i++) {
      sw_mapped_point point;
      sw_cell_map_at(&map, lattice[i], &point);
      bool is_vertex = lattice[i][0] != 0.5 && lattice[i][1] != 0.5 && lattice[i][2] != 0.5;
      nodes[i] = is_vertex ? *vertex++ : sw_draft_add_node(raised, point.x, error);
    }
    sw_draft_add_cell(raised, shape, 2, nodes, cell + 1, 0, error);
  }
  sw_draft_free(straight);
  return raised;
}

/* Frees the mesh. */
static sw_mesh *refine_middle(sw_mesh *mesh, sw_error *error) {
  bool *marks = sw_new(bool, mesh->cell_count, error);
  for (sw_index cell = 0; marks && cell < mesh->cell_count; cell++) {
    double x[3];
    sw_cell_centre(mesh, cell, x);
    marks[cell] = true;
    for (int axis = 0; axis < mesh->dimension; axis++)
      marks[cell] &= fabs(x[axis] - 0.5) < 0.25;
  }
  if (!marks) {
    sw_mesh_free(mesh);
    return NULL;
  }
  sw_mesh *refined = sw_mesh_refine(mesh, marks, error);
  free(marks);
  return refined;
}

static sw_mesh *make_mesh(const model_recipe *recipe, sw_error *error) {
  sw_box box = box_for(recipe);
  sw_draft *draft = sw_box_draft(&box, error);
  if (draft && recipe->variant == MODEL_CURVED)
    draft = raise_order(draft, recipe->shape, error);
  if (!draft || sw_failed(error)) {
    sw_draft_free(draft);
    return NULL;
  }
  if (recipe->variant == MODEL_DEFORMED || recipe->variant == MODEL_CURVED)
    for (sw_index node = 0; node < draft->mesh->node_count; node++)
      bend(draft->mesh->dimension, draft->mesh->nodes[node]);
  sw_mesh *mesh = sw_mesh_build(draft, NULL, error);
  return mesh && recipe->variant == MODEL_HANGING ? refine_middle(mesh, error) : mesh;
}

static bool material_varies(void *context, int32_t label) {
  (void)label;
  return ((const model_recipe *)context)->variant == MODEL_VARYING;
}

static bool material_at(void *context, int32_t label, const double x[3], sw_material *material,
                        sw_error *error) {
  (void)error;
  const model_recipe *recipe = context;
  const double transposed[] = {
      [SW_DIRECT_STIFFNESS] = 0, [SW_ELASTIC_STIFFNESS] = 1, [SW_CURL_STIFFNESS] = -1};
  double scale = material_varies(context, label) ? 1 + x[0] : 1;
  material->rho = scale;
  material->damping = 0;
  material->direct = scale;
  material->transposed = transposed[recipe->physics->stiffness] * scale;
  material->trace = recipe->physics->stiffness == SW_ELASTIC_STIFFNESS ? scale : 0;
  material->anisotropic = false;
  if (recipe->variant == MODEL_ANISOTROPIC) {
    sw_material isotropic = *material;
    sw_material_matrix(&isotropic, sw_shapes[recipe->shape].dimension, component_count(recipe),
                       material->matrix);
    material->matrix[0] += 0.5;
    material->anisotropic = true;
  }
  return true;
}

bool model_init(bench_model *m, model_recipe recipe, sw_error *error) {
  *m = (bench_model){.recipe = recipe, .mesh = make_mesh(&recipe, error)};
  if (!m->mesh)
    return false;
  int *degrees = sw_new(int, m->mesh->label_count, error);
  sw_condition *conditions = sw_new(sw_condition, m->mesh->label_count, error);
  if (degrees && conditions) {
    for (int32_t label = 0; label < m->mesh->label_count; label++)
      degrees[label] = recipe.degree;
    sw_medium medium = {recipe.physics, component_count(&recipe), &m->recipe, .at = material_at,
                        .varies = material_varies};
    m->space = sw_space_create(m->mesh, &medium, degrees, conditions, NULL, error);
  }
  free(degrees);
  free(conditions);
  return m->space;
}

void model_clear(bench_model *m) {
  sw_space_free(m->space);
  sw_mesh_free(m->mesh);
}
