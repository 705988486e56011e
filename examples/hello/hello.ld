/* A 3DS application has three segments, in this order, each starting on a 4 KiB page. */
ENTRY(_start)

PHDRS {
  text   PT_LOAD FLAGS(5); /* read, execute */
  rodata PT_LOAD FLAGS(4); /* read */
  data   PT_LOAD FLAGS(6); /* read, write */
}

SECTIONS {
  . = 0x100000;
  .text : { KEEP(*(.text.start)) *(.text .text.*) . = ALIGN(4); } :text

  . = ALIGN(0x1000);
  .rodata : { *(.rodata .rodata.*) . = ALIGN(4); } :rodata

  . = ALIGN(0x1000);
  .data : { *(.data .data.*) . = ALIGN(4); } :data
  .bss : { *(.bss .bss.* COMMON) . = ALIGN(4); } :data

  /DISCARD/ : { *(.comment .ARM.exidx*) }
}
