# A Cortex-M4F, with Clang and LLD. For GCC, name arm-none-eabi-gcc as the compiler.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER clang CACHE STRING "")
set(CMAKE_C_COMPILER_TARGET thumbv7em-none-eabihf)
set(CMAKE_C_FLAGS_INIT "-mcpu=cortex-m4 -mfloat-abi=hard")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(MINPLUS_TARGET thumbv7em-none-eabihf CACHE STRING "")
