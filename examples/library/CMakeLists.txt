# A project of its own that uses Gantry: installed, or fetched when GANTRY_GIT_URL is given.
cmake_minimum_required(VERSION 3.24)
project(plan_a_project LANGUAGES CXX)

if(GANTRY_GIT_URL)
  include(FetchContent)
  set(GANTRY_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
  FetchContent_Declare(gantry GIT_REPOSITORY ${GANTRY_GIT_URL} GIT_TAG ${GANTRY_GIT_TAG})
  FetchContent_MakeAvailable(gantry)
else()
  find_package(gantry 1.0 REQUIRED)
endif()

add_executable(plan_a_project plan_a_project.cpp)
target_link_libraries(plan_a_project PRIVATE gantry::gantry)
