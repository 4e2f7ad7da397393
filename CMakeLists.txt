cmake_minimum_required(VERSION 3.16)
project(floqscan VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "maps of seasonal epidemic models over their parameters")

option(FLOQSCAN_WERROR "Treat warnings as errors" OFF)
option(FLOQSCAN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(FLOQSCAN_TESTS "Build the C tests (needs cmocka and locales)" OFF)
option(FLOQSCAN_FUZZ "Build the libFuzzer targets, with the sanitizers (needs clang)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wconversion -Wshadow)
if(FLOQSCAN_WERROR)
  add_compile_options(-Werror)
endif()
if(FLOQSCAN_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(FLOQSCAN_SANITIZE OR FLOQSCAN_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
find_package(OpenCL REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)

function(embed folder extension)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.${extension})
  set(output ${PROJECT_BINARY_DIR}/embedded_${folder}.c)
  # The list is a dependency too, so that removing a file rebuilds the table.
  file(GENERATE OUTPUT ${output}.list CONTENT "${files}")
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/${folder} -DEXTENSION=${extension}
            -DTABLE=embedded_${folder} -DOUTPUT=${output} -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${files} ${output}.list cmake/embed.cmake VERBATIM)
  target_sources(floqscan_objects PRIVATE ${output})
endfunction()

file(GLOB library_sources CONFIGURE_DEPENDS host/*/*.c)
list(FILTER library_sources EXCLUDE REGEX "/host/cli/[^/]*$")
add_library(floqscan_objects OBJECT ${library_sources})
embed(kernels cl)
embed(models yaml)
embed(scans yaml)
embed(data txt)
set_target_properties(floqscan_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
# Without this, position-independent code inlines no function that has an external name.
target_compile_options(floqscan_objects PRIVATE -fno-semantic-interposition)
target_include_directories(floqscan_objects PRIVATE host/include host)
target_include_directories(floqscan_objects SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_compile_definitions(floqscan_objects PRIVATE
  CL_TARGET_OPENCL_VERSION=120 FLOQSCAN_VERSION="${PROJECT_VERSION}")
target_link_libraries(floqscan_objects PRIVATE
  OpenCL::OpenCL ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} PkgConfig::YAML PkgConfig::CAIRO
  ZLIB::ZLIB Threads::Threads ${CMAKE_DL_LIBS} m)

add_library(floqscan STATIC)
add_library(floqscan_shared SHARED)
foreach(library floqscan floqscan_shared)
  target_link_libraries(${library} PRIVATE floqscan_objects)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/host/include>)
endforeach()
# In a folder of its own, so that -Lbuild -lfloqscan finds the static library.
set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(floqscan_shared PROPERTIES
  OUTPUT_NAME floqscan VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib LINK_DEPENDS ${exports})
target_link_options(floqscan_shared PRIVATE "LINKER:--version-script=${exports}")

# The command sees the public header only.
file(GLOB command_sources CONFIGURE_DEPENDS host/cli/*.c)
add_executable(floqscan_command ${command_sources})
set_target_properties(floqscan_command PROPERTIES OUTPUT_NAME floqscan)
target_link_libraries(floqscan_command PRIVATE floqscan m)

if(FLOQSCAN_TESTS)
  enable_testing()
  pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/c/test_*.c)
  foreach(source IN LISTS test_sources)
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_include_directories(${name} PRIVATE host)
    target_link_libraries(${name} PRIVATE floqscan PkgConfig::CMOCKA m)
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT FLOQSCAN_CACHE=${PROJECT_BINARY_DIR}/test-cache)
  endforeach()

  # Preloaded into programs with or without the sanitizers, so it has none itself.
  add_library(saboteur MODULE tests/c/saboteur.c)
  target_compile_options(saboteur PRIVATE -fno-sanitize=all)
  target_link_options(saboteur PRIVATE -fno-sanitize=all)
  target_link_libraries(saboteur PRIVATE ${CMAKE_DL_LIBS})
  target_include_directories(saboteur PRIVATE ${OpenCL_INCLUDE_DIRS})

  # Turkish has a decimal comma, and an I whose lower case is not i.
  set(locale ${PROJECT_BINARY_DIR}/locales/tr_TR.UTF-8)
  add_custom_command(OUTPUT ${locale}/LC_NUMERIC
    COMMAND ${CMAKE_COMMAND} -E make_directory ${locale}
    COMMAND localedef -i tr_TR -f UTF-8 ${locale} VERBATIM)
  add_executable(embedder tests/c/embedder.c ${locale}/LC_NUMERIC)
  target_link_libraries(embedder PRIVATE floqscan)
endif()

# Without libFuzzer, each target is a test that goes through its corpus once.
if(FLOQSCAN_TESTS OR FLOQSCAN_FUZZ)
  add_library(fuzz_harness OBJECT tests/fuzz/harness.c)
  target_include_directories(fuzz_harness PUBLIC host)
  target_include_directories(fuzz_harness SYSTEM PUBLIC ${HDF5_INCLUDE_DIRS})
  target_link_libraries(fuzz_harness PUBLIC floqscan)
  foreach(name expression model scan table result)
    add_executable(fuzz_${name} tests/fuzz/${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_harness)
    if(FLOQSCAN_FUZZ)
      target_sources(fuzz_${name} PRIVATE tests/fuzz/mutate.c)
      target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
      target_sources(fuzz_${name} PRIVATE tests/fuzz/replay.c)
      add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${PROJECT_SOURCE_DIR}/tests/fuzz/corpus/${name})
    endif()
  endforeach()
endif()

# A wheel has its own layout, and so has a project that includes this one.
if(NOT SKBUILD AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(cmake/install.cmake)
  include(cmake/debian.cmake)
endif()
include(cmake/python.cmake OPTIONAL)
