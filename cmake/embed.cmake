# Each of these files becomes a string literal that its source includes, as "page.css.inc".
file(GLOB_RECURSE embedded_files CONFIGURE_DEPENDS src/report/*.css src/report/*.js src/text/*.java)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${embedded_files})
foreach(path IN LISTS embedded_files)
  cmake_path(GET path FILENAME name)
  file(READ ${path} embedded_text)
  file(CONFIGURE OUTPUT embedded/${name}.inc CONTENT "R\"embedded(@embedded_text@)embedded\"\n" @ONLY)
endforeach()
target_include_directories(gantry PRIVATE ${PROJECT_BINARY_DIR}/embedded)
