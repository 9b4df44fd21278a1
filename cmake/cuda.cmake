include(${CMAKE_CURRENT_LIST_DIR}/architectures.cmake)

set(GANTRY_HAS_CUDA OFF)
if(GANTRY_CUDA)
  include(CheckLanguage)
  check_language(CUDA)
endif()

if(GANTRY_CUDA AND CMAKE_CUDA_COMPILER)
  set(GANTRY_HAS_CUDA ON)
  gantry_present_architectures(architectures)
  if(GANTRY_RELEASE)
    set(architectures 75-real 80-real 86-real 89-real 90-real 100-real 120)
  elseif(CMAKE_CUDA_ARCHITECTURES)
    set(architectures ${CMAKE_CUDA_ARCHITECTURES})
  endif()
  set(CMAKE_CUDA_ARCHITECTURES ${architectures})
  enable_language(CUDA)
  find_package(CUDAToolkit REQUIRED)

  # CMake before 3.25.2 does not know that nvcc has C++20.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  add_library(gantry_cuda OBJECT kernels/cuda/cuda_evaluator.cu kernels/cuda/order_statistics.cu)
  set_target_properties(gantry_cuda PROPERTIES POSITION_INDEPENDENT_CODE ON CUDA_STANDARD 20)
  target_include_directories(gantry_cuda PRIVATE . include)
  target_compile_options(gantry_cuda PRIVATE --fmad=false --expt-relaxed-constexpr --threads=0
    $<$<BOOL:${GANTRY_WERROR}>:-Werror=all-warnings>)
  target_sources(gantry PRIVATE $<TARGET_OBJECTS:gantry_cuda>)

  # The static runtime looks for the driver only when it is first called, so the program starts without one. It is
  # installed with the library, whose users then need no toolkit.
  get_target_property(GANTRY_CUDA_RUNTIME CUDA::cudart_static IMPORTED_LOCATION)
  file(REAL_PATH ${GANTRY_CUDA_RUNTIME} GANTRY_CUDA_RUNTIME)
  target_link_libraries(gantry PRIVATE $<BUILD_INTERFACE:${GANTRY_CUDA_RUNTIME}>
    $<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/gantry/libcudart_static.a> ${CMAKE_DL_LIBS} rt pthread)
else()
  target_sources(gantry PRIVATE kernels/cuda/absent.cpp)
  # The tests replace this object with the emulated GPU.
  set_source_files_properties(kernels/cuda/absent.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
message(STATUS "Gantry's CUDA back end: ${GANTRY_HAS_CUDA}")
