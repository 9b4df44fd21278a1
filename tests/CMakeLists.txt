find_package(Catch2 REQUIRED)
find_package(Boost REQUIRED CONFIG COMPONENTS context)

add_library(test_support INTERFACE)
target_link_libraries(test_support INTERFACE gantry_commands hwy::hwy Catch2::Catch2)
target_compile_definitions(test_support INTERFACE GANTRY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_support INTERFACE -O0)

# The cases that compare back ends run twice: on whatever GPU there is, and on the emulated one.
add_library(backend_cases OBJECT main.cpp backends_test.cpp)
target_link_libraries(backend_cases PUBLIC test_support)
set_source_files_properties(backends_test.cpp PROPERTIES COMPILE_DEFINITIONS GANTRY_SANITIZED=$<BOOL:${GANTRY_SANITIZE}>)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(gantry_tests ${unit_sources})
gantry_build_by_folder(gantry_tests)
target_link_libraries(gantry_tests PRIVATE backend_cases)

find_path(THRUST_INCLUDE_DIR thrust/sort.h HINTS /usr/local/cuda/include/cccl REQUIRED)
add_library(host_thrust OBJECT cuda_host/order_statistics.cpp)
target_link_libraries(host_thrust PRIVATE gantry gantry_internal)
target_include_directories(host_thrust SYSTEM PRIVATE ${THRUST_INCLUDE_DIR})
target_compile_definitions(host_thrust PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP)
# Thrust itself binds a reference to a null pointer, to pick an overload.
set_source_files_properties(cuda_host/order_statistics.cpp PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=null")

add_library(cuda_host OBJECT cuda_host/grid.cpp cuda_host/kernels.cpp cuda_host/runtime.cpp)
target_link_libraries(cuda_host PUBLIC gantry gantry_internal Boost::context
  INTERFACE $<TARGET_OBJECTS:host_thrust>)
add_dependencies(cuda_host host_thrust)
target_compile_options(cuda_host PRIVATE $<$<CONFIG:Release>:-O1>)

# The same with each lane known to ThreadSanitizer, which cannot be combined with the other sanitizers.
if(NOT GANTRY_SANITIZE)
  add_library(cuda_races_kernels OBJECT cuda_host/kernels.cpp)
  target_link_libraries(cuda_races_kernels PUBLIC gantry_commands)
  target_compile_options(cuda_races_kernels PRIVATE -O1 -fsanitize=thread)
  add_executable(cuda_races cuda_host/races_main.cpp cuda_host/grid.cpp cuda_host/runtime.cpp)
  target_link_libraries(cuda_races PRIVATE host_thrust cuda_races_kernels Boost::context -fsanitize=thread)
  target_compile_definitions(cuda_races PRIVATE CUDA_HOST_RACES)
  target_compile_options(cuda_races PRIVATE -O1)
endif()

add_executable(gantry_tests_emulated cuda_host/faults_test.cpp)
target_link_libraries(gantry_tests_emulated PRIVATE cuda_host backend_cases)
add_executable(gantry_emulated ../src/cli/main.cpp)
target_link_libraries(gantry_emulated PRIVATE cuda_host gantry_commands)
add_executable(plan_a_project ../examples/library/plan_a_project.cpp)
target_link_libraries(plan_a_project PRIVATE gantry::gantry gantry_flags)

add_executable(released_program fixtures/5802660/program.cpp)
target_link_libraries(released_program PRIVATE gantry::gantry gantry_flags)
set_target_properties(backend_cases gantry_tests gantry_tests_emulated PROPERTIES GANTRY_TEST_CASES ON)

foreach(tag model formats uncertainty search solve batch cpu cuda)
  add_test(NAME ${tag} COMMAND gantry_tests "[${tag}]")
endforeach()
set_tests_properties(cuda PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped: ")
# Counting launches takes minutes under the sanitizers, and runs no code that the other cases do not.
add_test(NAME cuda_emulated COMMAND gantry_tests_emulated "[cuda]$<$<BOOL:${GANTRY_SANITIZE}>:~[counts]>")

if(NOT GANTRY_SANITIZE)
  # Debian's own Python comes first, because Debian's packages are what the scripts install.
  find_program(TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
  file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
  foreach(path IN LISTS program_tests)
    cmake_path(GET path STEM name)
    string(REPLACE test_ program_ name ${name})
    add_test(NAME ${name} COMMAND ${TEST_PYTHON} -m pytest -q -rs -p no:cacheprovider ${path})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT GANTRY_BUILD=${PROJECT_BINARY_DIR})
  endforeach()
  set_tests_properties(program_shared_data PROPERTIES SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
  set_tests_properties(program_package program_wheel PROPERTIES COST 1000)
endif()
