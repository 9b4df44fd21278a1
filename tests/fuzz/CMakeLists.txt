# Only what the parsers reach, because the kernels are slow to compile with this much instrumentation.
set(src ${PROJECT_SOURCE_DIR}/src)
file(GLOB_RECURSE sources ${src}/text/*.cpp ${src}/model/*.cpp ${src}/formats/*.cpp)
list(FILTER sources EXCLUDE REGEX "(result_reader|mspdi_writer|xer_writer).cpp$")
add_executable(fuzz_parsers ${CMAKE_CURRENT_SOURCE_DIR}/fuzz_parsers.cpp ${sources} ${src}/batch/job_list.cpp
  ${src}/batch/reference_table.cpp ${src}/options/catalogue.cpp ${src}/solve/version.cpp
  ${src}/uncertainty/joining.cpp ${src}/uncertainty/record.cpp ${src}/uncertainty/workability.cpp)
gantry_build_by_folder(fuzz_parsers)
target_include_directories(fuzz_parsers PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/embedded)
target_compile_features(fuzz_parsers PRIVATE cxx_std_20)
target_compile_definitions(fuzz_parsers PRIVATE GANTRY_VERSION="${PROJECT_VERSION}")
target_link_libraries(fuzz_parsers PRIVATE gantry_internal gantry::zip ZLIB::ZLIB)
target_link_options(fuzz_parsers PRIVATE -fsanitize=fuzzer)
