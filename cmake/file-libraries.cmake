# What Gantry reads XML and archives with. The installed package includes this file too.
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
# Debian's own CMake files for libzip fail unless its command-line tools are installed.
if(NOT TARGET gantry::zip)
  find_path(ZIP_INCLUDE_DIR zip.h REQUIRED)
  find_library(ZIP_LIBRARY zip REQUIRED)
  add_library(gantry::zip UNKNOWN IMPORTED)
  set_target_properties(gantry::zip PROPERTIES
    IMPORTED_LOCATION ${ZIP_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${ZIP_INCLUDE_DIR})
endif()
