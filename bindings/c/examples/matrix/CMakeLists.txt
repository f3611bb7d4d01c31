# cmake -B build -DMINPLUS_CLONE=... && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(matrix CXX)

add_subdirectory("${MINPLUS_CLONE}/bindings/c" minplus)

add_executable(matrix matrix.cpp)
target_compile_features(matrix PRIVATE cxx_std_11)
target_link_libraries(matrix PRIVATE minplus::minplus)
