find_package(cxxopts REQUIRED)
find_package(Threads REQUIRED)

# Everything of the program but main(), so that the tests can link it too.
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS src/batch/*.cpp src/bench/*.cpp src/cli/*.cpp src/options/*.cpp)
list(FILTER program_sources EXCLUDE REGEX "/(main|cluster).cpp$")
add_library(gantry_commands STATIC ${program_sources})
gantry_build_by_folder(gantry_commands)
# Nothing here is hot.
target_compile_options(gantry_commands PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(gantry_commands PUBLIC gantry gantry_internal Threads::Threads PRIVATE cxxopts::cxxopts)

# Apart, so that a compiler cache serves all the rest to builds with and without MPI.
add_library(gantry_cluster OBJECT src/batch/cluster.cpp)
target_link_libraries(gantry_cluster PRIVATE gantry gantry_internal)
target_link_libraries(gantry_commands PRIVATE gantry_cluster)
if(GANTRY_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(GANTRY_MPI AND MPI_CXX_FOUND)
  target_link_libraries(gantry_cluster PRIVATE MPI::MPI_CXX)
  target_compile_definitions(gantry_cluster PRIVATE GANTRY_HAS_MPI)
  message(STATUS "Gantry's MPI support: ON")
endif()

add_executable(gantry_program src/cli/main.cpp)
set_target_properties(gantry_program PROPERTIES OUTPUT_NAME gantry)
target_link_libraries(gantry_program PRIVATE gantry_commands)
