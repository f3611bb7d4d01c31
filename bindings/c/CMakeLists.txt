# Builds minplus with cargo, as the target minplus::minplus. See docs/c.md.
cmake_minimum_required(VERSION 3.16)
get_filename_component(root "${CMAKE_CURRENT_SOURCE_DIR}/../.." ABSOLUTE)
file(STRINGS "${root}/Cargo.toml" version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(minplus VERSION ${version} LANGUAGES C)
include(GNUInstallDirs)

string(COMPARE EQUAL "${CMAKE_SYSTEM_NAME}" Generic is_bare_metal)
option(MINPLUS_FIRMWARE "Build the library for firmware, and not that for hosts" ${is_bare_metal})
option(MINPLUS_GPU "Add the back end wgpu to the library for hosts" OFF)
set(MINPLUS_TARGET "" CACHE STRING "Rust's name for the target, unless that is this machine")
set(MINPLUS_LIBRARY "" CACHE FILEPATH "The library, if cargo has already built it")
if(CMAKE_CROSSCOMPILING AND NOT MINPLUS_TARGET AND NOT MINPLUS_LIBRARY)
    message(FATAL_ERROR "Set MINPLUS_TARGET to Rust's name for the target, such as thumbv7em-none-eabihf")
endif()

if(BUILD_SHARED_LIBS AND NOT MINPLUS_FIRMWARE)
    set(kind SHARED)
    set(crate_type cdylib)
else()
    set(kind STATIC)
    set(crate_type staticlib)
endif()
set(file ${CMAKE_${kind}_LIBRARY_PREFIX}minplus_c${CMAKE_${kind}_LIBRARY_SUFFIX})

if(MINPLUS_LIBRARY)
    set(library "${MINPLUS_LIBRARY}")
else()
    find_program(MINPLUS_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
    if(NOT MINPLUS_CARGO)
        message(FATAL_ERROR "minplus needs Rust; see https://rustup.rs")
    endif()
    set(profile release)
    set(flags "")
    if(MINPLUS_FIRMWARE)
        set(profile firmware)
        set(flags --no-default-features)
    elseif(MINPLUS_GPU)
        set(flags --features wgpu)
    endif()
    if(MINPLUS_TARGET)
        list(APPEND flags --target ${MINPLUS_TARGET})
    endif()
    set(target_dir "${CMAKE_CURRENT_BINARY_DIR}/cargo")
    get_filename_component(library "${target_dir}/${MINPLUS_TARGET}/${profile}/${file}" ABSOLUTE)
    # It always runs, since only cargo knows what is out of date.
    add_custom_target(minplus_cargo ALL
        COMMAND "${MINPLUS_CARGO}" rustc --locked --package minplus-c --crate-type ${crate_type}
            --profile ${profile} --target-dir "${target_dir}" ${flags}
        BYPRODUCTS "${library}"
        WORKING_DIRECTORY "${root}"
        USES_TERMINAL VERBATIM)
endif()

# What Rust's standard library needs, and a shared library brings along.
set(system_libraries "")
if(kind STREQUAL STATIC AND NOT MINPLUS_FIRMWARE)
    set(system_libraries pthread ${CMAKE_DL_LIBS} m)
    if(WIN32)
        set(system_libraries ntdll userenv ws2_32 dbghelp)
    endif()
endif()

# The library is a few large objects, of which a program most often needs little.
set(link_options "")
if(kind STREQUAL STATIC AND CMAKE_C_COMPILER_ID MATCHES "^(GNU|Clang)$" AND NOT APPLE AND NOT MSVC)
    set(link_options -Wl,--gc-sections)
endif()

add_library(minplus::minplus ${kind} IMPORTED GLOBAL)
set_target_properties(minplus::minplus PROPERTIES
    IMPORTED_LOCATION "${library}"
    IMPORTED_NO_SONAME TRUE
    INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include"
    INTERFACE_LINK_OPTIONS "${link_options}"
    INTERFACE_LINK_LIBRARIES "${system_libraries}")
if(MSVC AND kind STREQUAL SHARED)
    set_target_properties(minplus::minplus PROPERTIES IMPORTED_IMPLIB "${library}.lib")
endif()
if(TARGET minplus_cargo)
    add_dependencies(minplus::minplus minplus_cargo)
endif()

# A project that adds this folder does not install it with its own files.
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
    list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE pc_libraries)
    string(JOIN " " pc_libraries -lminplus_c ${pc_libraries} ${link_options})
    file(RELATIVE_PATH pc_includedir "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
    configure_file(minplus.pc.in minplus.pc @ONLY)
    install(FILES include/minplus.h TYPE INCLUDE)
    install(FILES "${library}" TYPE LIB RENAME ${file})
    install(FILES "${CMAKE_CURRENT_BINARY_DIR}/minplus.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
