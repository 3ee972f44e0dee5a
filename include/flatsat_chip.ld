/* The memories of the chip `generic`. The symbols have the names that most start-up code expects. */
MEMORY {
  flash (rx) : ORIGIN = 0, LENGTH = 2M
  ram (rwx) : ORIGIN = 0x20000000, LENGTH = 512K
}
ENTRY(Reset_Handler)
SECTIONS {
  .text : { KEEP(*(.isr_vector)) *(.text*) KEEP(*(.init)) KEEP(*(.fini)) *(.rodata*) } > flash
  .ARM.extab : { *(.ARM.extab*) } > flash
  .ARM.exidx : { __exidx_start = .; *(.ARM.exidx*) __exidx_end = .; } > flash
  .init_array : ALIGN(4) {
    __init_array_start = .;
    KEEP(*(SORT(.init_array.*))) KEEP(*(.init_array))
    __init_array_end = .;
  } > flash
  .data : ALIGN(4) { _sdata = .; *(.data*) . = ALIGN(4); _edata = .; } > ram AT > flash
  .bss (NOLOAD) : ALIGN(4) { _sbss = .; *(.bss* COMMON) . = ALIGN(4); _ebss = .; } > ram
  /* It outlasts a reset, but not a loss of power. */
  .noinit (NOLOAD) : { *(.noinit*) . = ALIGN(8); end = .; _end = .; } > ram
  _sidata = LOADADDR(.data);
  _estack = ORIGIN(ram) + LENGTH(ram);
}
