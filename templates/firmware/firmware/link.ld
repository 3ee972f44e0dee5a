/* Where the program lies in an STM32F405. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x08000000, LENGTH = 1024K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 128K
}

ENTRY(reset_handler)

SECTIONS {
  .text : {
    KEEP(*(.vectors))
    *(.text*)
    *(.rodata*)
    . = ALIGN(4);
  } > FLASH

  /* The stack of main and of the interrupts comes first. It grows down, so an overflow leaves RAM
     and faults, where it would otherwise spoil variables unseen. */
  .stack (NOLOAD) : {
    . += 1K;
    stack_top = .;
  } > RAM

  /* Start-up leaves this alone, so it outlasts a reset. */
  .noinit (NOLOAD) : { *(.noinit) } > RAM

  .data : ALIGN(4) {
    data_start = .;
    *(.data*)
    . = ALIGN(4);
    data_end = .;
  } > RAM AT > FLASH
  data_in_flash = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(4) {
    bss_start = .;
    *(.bss*)
    *(COMMON)
    . = ALIGN(4);
    bss_end = .;
  } > RAM
}
