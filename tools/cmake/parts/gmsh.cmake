# The helper that reads meshes with Gmsh. It takes only the few objects that it needs from the
# library, so that it loads neither MPI nor HDF5 on sipwave's account.
find_path(GMSH_INCLUDE_DIR gmshc.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
file(GLOB gmsh_sources CONFIGURE_DEPENDS io/mesh/helper/*.c)
add_executable(sipwave-gmsh ${gmsh_sources})
target_include_directories(sipwave-gmsh SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
target_link_libraries(sipwave-gmsh PRIVATE sipwave_core ${GMSH_LIBRARY} ${CMAKE_DL_LIBS})
target_link_options(sipwave-gmsh PRIVATE LINKER:--as-needed)

add_dependencies(sipwave sipwave-gmsh)
