# SPDX-License-Identifier: GPL-3.0-or-later
add_library(tfci-kernels STATIC dispatch.cc generic.cc stock_volk.cc tables.cc trellis.cc whole_transform.cc)
target_link_libraries(tfci-kernels PUBLIC Volk::volk)

function(add_fused_kernel name)
    add_library(tfci-fused-${name} OBJECT fused.cc trellis.cc)
    target_compile_definitions(tfci-fused-${name} PRIVATE TFCI_KERNEL=fused_${name} TFCI_TRELLIS=trellis_${name})
    target_compile_options(tfci-fused-${name} PRIVATE ${ARGN})
    target_sources(tfci-kernels PRIVATE $<TARGET_OBJECTS:tfci-fused-${name}>)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    add_fused_kernel(sse)
    add_fused_kernel(avx2 -mavx2 -mfma)
    add_fused_kernel(avx512 -mavx512f -mavx512dq -mavx512bw)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    add_fused_kernel(neon)
endif()
