/* Fits both the bare chip and QEMU's mps2-an386, unless the two symbols say otherwise. */
MEMORY {
  flash (rx) : ORIGIN = DEFINED(FLASH_START) ? FLASH_START : 0, LENGTH = 2M
  ram (rwx) : ORIGIN = 0x20000000, LENGTH = DEFINED(RAM_BYTES) ? RAM_BYTES : 512K
}
ENTRY(reset)
SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > flash
  .ARM.exidx : { *(.ARM.exidx*) } > flash
  .data : ALIGN(4) { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > ram AT > flash
  .bss : { bss_start = .; *(.bss* COMMON) . = ALIGN(8); end = .; } > ram
  data_image = LOADADDR(.data);
  stack_top = ORIGIN(ram) + LENGTH(ram);
}
