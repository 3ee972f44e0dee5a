#include "board.h"
#include "dictionary.h"
#include "stm32f405.h"

// About 20 ms. A crystal needs 2.
#define CRYSTAL_TRIES 30000
// A word that RAM is unlikely to hold by chance.
#define PANICKED 0xdeadc0de

enum { MODE_OUTPUT = 1, MODE_ALTERNATE = 2 };

__attribute__((section(".noinit"))) static volatile uint32_t last_words;

// If the crystal stops later, so does the core. The watchdog has its own clock, and brings us here.
void board_start_clock(void) {
  RCC_CR |= RCC_CR_HSEON;
  for (uint32_t tries = 0; tries < CRYSTAL_TRIES; tries++) {
    if (RCC_CR & RCC_CR_HSERDY) {
      RCC_CFGR = RCC_CFGR_SW_HSE;
      return;
    }
  }
  // Half of the chip's own 16 MHz is less exact, but good enough for the UART.
  RCC_CR &= ~RCC_CR_HSEON;
  RCC_CFGR = RCC_CFGR_HPRE_DIV2;
}

uint8_t board_take_reset_cause(void) {
  const uint32_t flags = RCC_CSR;
  const bool has_panicked = last_words == PANICKED;
  RCC_CSR |= RCC_CSR_RMVF;
  last_words = 0;
  if (flags & RCC_CSR_BORRSTF) return OBC_EVENT_BOOTED_CAUSE_IS_POWER_ON;
  if (flags & RCC_CSR_IWDGRSTF) return OBC_EVENT_BOOTED_CAUSE_IS_WATCHDOG;
  if (has_panicked) return OBC_EVENT_BOOTED_CAUSE_IS_HARD_FAULT;
  if (flags & RCC_CSR_SFTRSTF) return OBC_EVENT_BOOTED_CAUSE_IS_COMMANDED;
  return OBC_EVENT_BOOTED_CAUSE_IS_EXTERNAL;
}

void board_panic(void) {
  last_words = PANICKED;
  __asm volatile("dsb");
  SCB_AIRCR = SCB_AIRCR_SYSRESETREQ;
  for (;;) {}
}

// Sets the field of one pin, in a register that has `width` bits for each.
static void set_field(volatile uint32_t *word, uint32_t place, uint32_t width, uint32_t value) {
  const uint32_t shift = place * width;
  *word = (*word & ~((BIT(width) - 1) << shift)) | value << shift;
}

static void set_up(enum pin pin, enum pin_drive drive, uint32_t mode, uint32_t function) {
  const uint32_t port = pin / 16, number = pin % 16;
  RCC_AHB1ENR |= BIT(port);
  set_field(&GPIO_OTYPER(port), number, 1, drive);
  set_field(&GPIO_AFR(port, number / 8), number % 8, 4, function);
  set_field(&GPIO_MODER(port), number, 2, mode);
}

void pin_make_output(enum pin pin, enum pin_drive drive) { set_up(pin, drive, MODE_OUTPUT, 0); }

void pin_connect(enum pin pin, enum pin_drive drive, uint32_t function) {
  set_up(pin, drive, MODE_ALTERNATE, function);
}

void pin_write(enum pin pin, bool is_high) {
  GPIO_BSRR(pin / 16) = BIT(pin % 16 + (is_high ? 0 : 16));
}

bool pin_read(enum pin pin) { return GPIO_IDR(pin / 16) & BIT(pin % 16); }
