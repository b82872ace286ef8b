# SPDX-License-Identifier: GPL-3.0-or-later
# Kernels agree to the bit only if no multiply is fused with an add. Without errno and
# traps, loops with a square root or a comparison vectorise.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno -fno-trapping-math)
if(TFCI_WERROR)
    add_compile_options(-Werror)
endif()
if(TFCI_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
    add_link_options(-fsanitize=address,undefined)
elseif(TFCI_SANITIZE_THREADS)
    add_compile_options(-fsanitize=thread -g1)
    add_link_options(-fsanitize=thread)
endif()

# Lets an installed target find the library from `folder`, wherever the prefix is.
function(tfci_relative_rpath target folder)
    get_filename_component(folder "${folder}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH path "${folder}" "${CMAKE_INSTALL_FULL_LIBDIR}")
    set(origin "$ORIGIN")
    if(APPLE)
        set(origin "@loader_path")
    endif()
    set_target_properties(${target} PROPERTIES
        INSTALL_RPATH "${origin}/${path}" INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

# Headers take most of a file's compile time, so each folder of `target` is compiled as one file,
# with its subfolders from the third level down. Its files' private names must therefore differ.
function(tfci_compile_by_folder target)
    if(NOT TFCI_FAST_BUILD)
        return()
    endif()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
        string(REGEX MATCH "^([^/]+/)([^/]+/)?" folder "${source}")
        string(MAKE_C_IDENTIFIER "in_${folder}" group)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
endfunction()
