add_library(gantry_flags INTERFACE)

# Fused multiply-adds would round differently from one back end to the next.
set(cxx_flags -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in std::string's own code (its bug 105329).
  list(APPEND cxx_flags -Wno-restrict)
endif()
if(GANTRY_WERROR)
  list(APPEND cxx_flags -Werror)
endif()
if(GANTRY_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  # Instrumenting the test cases themselves would double the build time and guard nothing of Gantry's.
  list(APPEND cxx_flags "$<$<NOT:$<BOOL:$<TARGET_PROPERTY:GANTRY_TEST_CASES>>>:${sanitizers}>" -D_GLIBCXX_ASSERTIONS)
  target_link_options(gantry_flags INTERFACE ${sanitizers})
endif()
if(GANTRY_FUZZERS)
  list(APPEND cxx_flags -fsanitize=fuzzer-no-link)
endif()
target_compile_options(gantry_flags INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>")

# -O3 makes the kernels no faster, and the build much slower.
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
endif()

# Most of a file's build time goes into the libraries' headers and templates, so a folder with all below it is one
# unit. Small folders join a neighbour.
function(gantry_build_by_folder target)
  set(unit_of_text model)
  set(unit_of_generate model)
  set(unit_of_uncertainty search)
  set(unit_of_request solve)
  set(unit_of_analysis solve)
  set(unit_of_batch cli)
  set(unit_of_bench options)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${GANTRY_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
    string(REGEX REPLACE "^(src/)?([a-z]+).*" "\\2" unit ${path})
    if(DEFINED unit_of_${unit})
      set(unit ${unit_of_${unit}})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()
