# The .deb that scripts/package makes with CPack.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The floqscan authors" CACHE STRING "The Maintainer of the .deb")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
"At every point of a grid or a sensitivity study, floqscan computes R0, growth
rates, Floquet multipliers, final sizes, long-run behaviour or the risk of an
outbreak, on an OpenCL device. It writes HDF5 files and pictures.

This package holds the command, the C library with its header, and the manual.")

# Linked libraries are found by dpkg-shlibdeps. These are looked for at run time; PoCL's package
# itself brings the compiler and linker that its kernels need.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "pocl-opencl-icd | opencl-icd, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libclblast1, openmpi-bin")

set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
include(CPack)
