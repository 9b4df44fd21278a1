cmake_minimum_required(VERSION 3.24)
project(gantry VERSION 1.0.0 DESCRIPTION "Resource-constrained project scheduling under weather" LANGUAGES CXX)

option(GANTRY_CUDA "Compile the CUDA back end when nvcc is found" ON)
option(GANTRY_MPI "Let batches run under mpirun when MPI is found" ${PROJECT_IS_TOP_LEVEL})
option(GANTRY_PROGRAM "Build the gantry program" ${PROJECT_IS_TOP_LEVEL})
option(GANTRY_TESTS "Build the tests" OFF)
option(GANTRY_FUZZERS "Build the fuzzers, with Clang" OFF)
option(GANTRY_RELEASE "Compile CUDA for every supported architecture, not just one" OFF)
option(GANTRY_SANITIZE "Use the address and undefined-behaviour sanitizers" OFF)
option(GANTRY_UNITY "Compile each folder as one unit" ON)
option(GANTRY_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/flags.cmake)
include(cmake/dependencies.cmake)

# What the library's own sources need, and its users do not.
add_library(gantry_internal INTERFACE)
target_include_directories(gantry_internal INTERFACE . src)
target_include_directories(gantry_internal SYSTEM INTERFACE ${RANDOM123_INCLUDE_DIR})
target_link_libraries(gantry_internal INTERFACE gantry_flags fmt::fmt nlohmann_json::nlohmann_json Boost::headers
  pugixml::pugixml)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS kernels/*.cpp src/text/*.cpp src/model/*.cpp src/uncertainty/*.cpp
  src/generate/*.cpp src/search/*.cpp src/request/*.cpp src/analysis/*.cpp src/solve/*.cpp
  src/formats/*.cpp src/report/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "/kernels/cuda/")
add_library(gantry STATIC ${library_sources})
gantry_build_by_folder(gantry)
add_library(gantry::gantry ALIAS gantry)
set_target_properties(gantry PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(gantry PUBLIC cxx_std_20)
target_include_directories(gantry PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gantry PRIVATE $<BUILD_INTERFACE:gantry_internal> fmt::fmt hwy::hwy TBB::tbb pugixml::pugixml
  gantry::zip ZLIB::ZLIB)
target_compile_definitions(gantry PRIVATE GANTRY_VERSION="${PROJECT_VERSION}")
# Highway includes these files once for each instruction set. Those left out add build time and little else.
set(vector_sources kernels/cpu/decode/decode.cpp kernels/cpu/simulate/simulate.cpp kernels/cpu/timed/sweep.cpp)
set_source_files_properties(${vector_sources} PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=HWY_SSSE3+HWY_AVX3_DL+HWY_SVE+HWY_SVE2+HWY_SVE_256+HWY_SVE2_128+HWY_RVV")
if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  # Highway's NEON code asks for this, and GCC inlines it only into code that does too. No such instruction is used.
  set_source_files_properties(${vector_sources} PROPERTIES COMPILE_OPTIONS -march=armv8-a+crypto)
endif()

include(cmake/embed.cmake)
include(cmake/cuda.cmake)

if(GANTRY_PROGRAM)
  include(cmake/program.cmake)
endif()
if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(python)
elseif(GANTRY_PROGRAM)
  include(cmake/package.cmake)
endif()
if(GANTRY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GANTRY_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
