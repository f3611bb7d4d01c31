# cmake -B build -DCMAKE_TOOLCHAIN_FILE=cortex-m4.cmake -DMINPLUS_CLONE=... && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(shuttle C)

add_subdirectory("${MINPLUS_CLONE}/bindings/c" minplus)

find_program(MINPLUS_COMMAND minplus)
set(map "${MINPLUS_CLONE}/firmware/shuttle/warehouse.csv")
add_custom_command(OUTPUT map.h DEPENDS "${map}" VERBATIM
    COMMAND "${MINPLUS_COMMAND}" embed "${map}" --undirected --names -o map.h)

add_executable(shuttle main.c board.c map.h)
target_include_directories(shuttle PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_options(shuttle PRIVATE -Os -ffreestanding)
target_link_options(shuttle PRIVATE -nostdlib -Wl,-z,noexecstack
    "-T${CMAKE_CURRENT_SOURCE_DIR}/board.ld")
target_link_libraries(shuttle PRIVATE minplus::minplus)
