/* Arm's MPS2 boards, as QEMU emulates them. Put your own chip's memory here. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 4M
  RAM   : ORIGIN = 0x20000000, LENGTH = 4M
}
