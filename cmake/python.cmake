# The Python package, with the library beside its sources.
if(SKBUILD)
  # A wheel holds no links, so the library goes in once, under the name that the package loads.
  install(FILES $<TARGET_FILE:floqscan_shared> DESTINATION floqscan RENAME libfloqscan.so)
  install(TARGETS floqscan_command RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
else()
  # Links, so that PYTHONPATH=build/python imports the checkout's sources with this build.
  set(package ${PROJECT_BINARY_DIR}/python/floqscan)
  file(GLOB modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/floqscan/*.py)
  file(REMOVE_RECURSE ${package})
  file(MAKE_DIRECTORY ${package})
  foreach(file IN LISTS modules ITEMS ../../lib/libfloqscan.so)
    get_filename_component(name ${file} NAME)
    file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC RESULT ignored)
  endforeach()
endif()
