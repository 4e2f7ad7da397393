# What `cmake --install` puts where. No installed file names the prefix, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(data ${CMAKE_INSTALL_DATADIR})

# HDF5 may come from a cluster's module, which the loader knows nothing of.
set_target_properties(floqscan_command floqscan_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(floqscan_shared PROPERTIES EXPORT_NAME floqscan)
install(TARGETS floqscan_command)
install(TARGETS floqscan_shared EXPORT floqscan INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES host/include/floqscan.h TYPE INCLUDE)

# Every release keeps the calls of the earlier ones.
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/floqscan)
write_basic_package_version_file(floqscanConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT floqscan NAMESPACE floqscan:: FILE floqscanConfig.cmake DESTINATION ${cmake_folder})
install(FILES ${PROJECT_BINARY_DIR}/floqscanConfigVersion.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH pkgconfig_to_include
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${packaging}/floqscan.pc.in floqscan.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/floqscan.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The page is made from the command's own help, which a cross build cannot run.
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT floqscan.1.gz
    COMMAND sh ${packaging}/man-page.sh $<TARGET_FILE:floqscan_command> > floqscan.1
    COMMAND gzip -9nf floqscan.1
    DEPENDS floqscan_command ${packaging}/man-page.sh VERBATIM)
  add_custom_target(floqscan_man_page ALL DEPENDS floqscan.1.gz)
  install(FILES ${PROJECT_BINARY_DIR}/floqscan.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

# Debian keeps its packages' zsh files apart.
set(zsh_folder site-functions)
if(CMAKE_INSTALL_PREFIX STREQUAL "/usr" AND EXISTS /etc/debian_version)
  set(zsh_folder vendor-completions)
endif()
install(FILES ${packaging}/completion/floqscan.bash RENAME floqscan
  DESTINATION ${data}/bash-completion/completions)
install(FILES ${packaging}/completion/floqscan.zsh RENAME _floqscan DESTINATION ${data}/zsh/${zsh_folder})
install(FILES ${packaging}/completion/floqscan.fish DESTINATION ${data}/fish/vendor_completions.d)

# The models and scans are compiled in. These copies are for reading.
install(DIRECTORY models scans schemas DESTINATION ${data}/floqscan)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# The direction numbers are compiled in too, and their licence is the comment at their top.
file(READ LICENSE licence)
file(READ data/sobol-directions.txt directions)
string(REGEX MATCH "^(#[^\n]*\n)+" notice "${directions}")
string(REGEX REPLACE "# ?([^\n]*\n)" "\\1" notice "${notice}")
file(WRITE ${PROJECT_BINARY_DIR}/copyright
  "${licence}\n\nfloqscan includes the direction numbers of Sobol's sequence.\n\n${notice}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS LICENSE data/sobol-directions.txt)
install(FILES ${PROJECT_BINARY_DIR}/copyright TYPE DOC)
