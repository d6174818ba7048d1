// The peer for docs/performance.md: deal.II's matrix-free SIPDG for the scalar wave equation, on
// one core. It prints its unknowns a second on a cube with CELLS hexahedra along each edge, or on
// the tetrahedra of an ASCII Gmsh file. measure.py builds and runs it.
#define FE_EVAL_FACTORY_DEGREE_MAX 1 // degrees are template arguments here; this shortens the build

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

// Debian's library is scalar, so the vectorised classes are instantiated here.
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
#undef dealii_matrix_free_evaluation_template_factory_templates_h // the next one shares this guard
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>

using namespace dealii;
using Field = LinearAlgebra::distributed::Vector<double>;
using Data = MatrixFree<3, double>;
using Range = std::pair<unsigned, unsigned>;

// A degree of -1 is deal.II's "known at run time", which simplices need.
template <int degree> struct Wave {
  using Cell = FEEvaluation<3, degree, degree + 1>;
  using Face = FEFaceEvaluation<3, degree, degree + 1>;
  static constexpr auto both = static_cast<EvaluationFlags::EvaluationFlags>(
      unsigned{EvaluationFlags::values} | unsigned{EvaluationFlags::gradients});
  static constexpr double penalty = 500;

  void cells(const Data &data, Field &out, const Field &in, const Range &range) const {
    Cell cell(data, range);
    for (unsigned batch = range.first; batch < range.second; batch++) {
      cell.reinit(batch);
      cell.gather_evaluate(in, EvaluationFlags::gradients);
      for (unsigned q = 0; q < cell.n_q_points; q++)
        cell.submit_gradient(cell.get_gradient(q), q);
      cell.integrate_scatter(EvaluationFlags::gradients, out);
    }
  }

  void faces(const Data &data, Field &out, const Field &in, const Range &range) const {
    Face inner(data, range, true);
    Face outer(data, range, false);
    for (unsigned batch = range.first; batch < range.second; batch++) {
      inner.reinit(batch);
      outer.reinit(batch);
      inner.gather_evaluate(in, both);
      outer.gather_evaluate(in, both);
      for (unsigned q = 0; q < inner.n_q_points; q++) {
        auto jump = inner.get_value(q) - outer.get_value(q);
        auto flux = penalty * jump -
                    0.5 * (inner.get_normal_derivative(q) + outer.get_normal_derivative(q));
        inner.submit_normal_derivative(-0.5 * jump, q);
        outer.submit_normal_derivative(-0.5 * jump, q);
        inner.submit_value(flux, q);
        outer.submit_value(-flux, q);
      }
      inner.integrate_scatter(both, out);
      outer.integrate_scatter(both, out);
    }
  }

  void free_boundary(const Data &, Field &, const Field &, const Range &) const {
  }

  void apply(const Data &data, Field &out, const Field &in) const {
    data.loop(&Wave::cells, &Wave::faces, &Wave::free_boundary, this, out, in, true,
              Data::DataAccessOnFaces::gradients, Data::DataAccessOnFaces::gradients);
  }
};

template <typename Step> static double median_seconds(Step step) {
  std::vector<double> seconds(15);
  for (double &taken : seconds) {
    auto start = std::chrono::steady_clock::now();
    step();
    taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::sort(seconds.begin(), seconds.end());
  return seconds[seconds.size() / 2];
}

static void set_up(Data &data, const Mapping<3> &mapping, const DoFHandler<3> &unknowns,
                   const hp::QCollection<3> &rule) {
  Data::AdditionalData options;
  options.tasks_parallel_scheme = Data::AdditionalData::none;
  options.mapping_update_flags = options.mapping_update_flags_inner_faces =
      options.mapping_update_flags_boundary_faces = update_gradients | update_JxW_values;
  AffineConstraints<double> none;
  none.close();
  data.reinit(mapping, unknowns, none, rule, options);
}

// A whole leap-frog step at degree 3. The basis is collocated, so the mass matrix is diagonal.
static double hexahedra(unsigned cells, bool deformed) {
  Triangulation<3> mesh;
  unsigned halvings = static_cast<unsigned>(__builtin_ctz(cells)); // refining orders cells well
  GridGenerator::subdivided_hyper_cube(mesh, cells >> halvings);
  mesh.refine_global(halvings);
  if (deformed)
    GridTools::distort_random(0.15, mesh);
  FE_DGQArbitraryNodes<3> element(QGauss<1>(4));
  DoFHandler<3> unknowns(mesh);
  unknowns.distribute_dofs(element);
  Data data;
  set_up(data, MappingQ<3>(1), unknowns, hp::QCollection<3>(QGauss<3>(4)));
  Field now, before, force, inverse_mass;
  for (Field *field : {&now, &before, &force, &inverse_mass})
    data.initialize_dof_vector(*field);
  Wave<3>::Cell cell(data);
  for (unsigned batch = 0; batch < data.n_cell_batches(); batch++) {
    cell.reinit(batch);
    for (unsigned q = 0; q < cell.n_q_points; q++)
      cell.submit_dof_value(1e-12 / cell.JxW(q), q);
    cell.set_dof_values(inverse_mass);
  }
  for (unsigned i = 0; i < now.size(); i++)
    now[i] = before[i] = std::sin(i);
  return unknowns.n_dofs() / median_seconds([&] {
           Wave<3>().apply(data, force, now);
           double *next = before.begin();
           DEAL_II_OPENMP_SIMD_PRAGMA
           for (std::size_t i = 0; i < unknowns.n_dofs(); i++)
             next[i] = 2 * now.begin()[i] - next[i] - inverse_mass.begin()[i] * force.begin()[i];
           now.swap(before);
         });
}

// The operator alone, at degree 2.
static double tetrahedra(const char *path) {
  Triangulation<3> mesh;
  std::ifstream file(path);
  GridIn<3>(mesh).read_msh(file);
  FE_SimplexDGP<3> element(2);
  DoFHandler<3> unknowns(mesh);
  unknowns.distribute_dofs(element);
  Data data;
  set_up(data, MappingFE<3>(FE_SimplexP<3>(1)), unknowns, hp::QCollection<3>(QGaussSimplex<3>(3)));
  Field in, out;
  data.initialize_dof_vector(in);
  data.initialize_dof_vector(out);
  for (unsigned i = 0; i < in.size(); i++)
    in[i] = std::sin(i);
  return unknowns.n_dofs() / median_seconds([&] { Wave<-1>().apply(data, out, in); });
}

int main(int argc, char **argv) {
  std::string kind = argc == 3 ? argv[1] : "";
  MultithreadInfo::set_thread_limit(1);
  if (kind == "tetrahedra") {
    std::cout << tetrahedra(argv[2]) << '\n';
  } else if ((kind == "cartesian" || kind == "deformed") && std::atoi(argv[2]) > 0) {
    std::cout << hexahedra(static_cast<unsigned>(std::atoi(argv[2])), kind == "deformed") << '\n';
  } else {
    std::cerr << "usage: dealii_rate cartesian|deformed CELLS, or dealii_rate tetrahedra FILE\n";
    return 2;
  }
}
