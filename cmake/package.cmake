include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gantry)
set(generated ${PROJECT_BINARY_DIR}/generated)
write_basic_package_version_file(${generated}/gantry-config-version.cmake COMPATIBILITY AnyNewerVersion)
add_custom_command(OUTPUT ${generated}/gantry.1 ${generated}/gantry
  COMMAND gantry_program manual > ${generated}/gantry.1
  COMMAND gantry_program manual --completion > ${generated}/gantry
  DEPENDS gantry_program)
add_custom_target(gantry_manual ALL DEPENDS ${generated}/gantry.1)

install(TARGETS gantry_program)
install(TARGETS gantry EXPORT gantry-targets)
install(EXPORT gantry-targets NAMESPACE gantry:: DESTINATION ${package_dir})
install(FILES cmake/gantry-config.cmake cmake/file-libraries.cmake ${generated}/gantry-config-version.cmake
  DESTINATION ${package_dir})
install(DIRECTORY include/gantry TYPE INCLUDE)
install(DIRECTORY data examples DESTINATION ${CMAKE_INSTALL_DATADIR}/gantry)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)
install(FILES ${generated}/gantry.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/gantry DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
if(GANTRY_HAS_CUDA)
  install(FILES ${GANTRY_CUDA_RUNTIME} DESTINATION ${CMAKE_INSTALL_LIBDIR}/gantry RENAME libcudart_static.a)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Gantry maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The program runs without these; linking the library needs them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfmt-dev, libhwy-dev, libpugixml-dev, libtbb-dev, libzip-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin")
if(PROJECT_IS_TOP_LEVEL)
  include(CPack)
endif()
