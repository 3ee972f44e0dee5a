#include "watchdog.h"
#include "kernel.h"
#include "stm32f405.h"
#include <stdbool.h>

// At the usual 32 kHz of its clock. That may be up to 47 kHz, which leaves 2.7 s.
#define TIMEOUT_MS 4000

// A byte each, so that no check-in can undo another's.
static volatile uint8_t has_checked_in[WORKER_COUNT];

// A core that locks up as it leaves reset never starts its watchdog. With this option byte, the chip
// does. It is written once and stays: on a real board, the programmer may as well set it.
static void make_it_start_by_itself(void) {
  if (!(FLASH_OPTCR & FLASH_OPTCR_WDG_SW)) return;
  FLASH_OPTKEYR = FLASH_OPTKEY1;
  FLASH_OPTKEYR = FLASH_OPTKEY2;
  FLASH_OPTCR &= ~FLASH_OPTCR_WDG_SW;
  FLASH_OPTCR |= FLASH_OPTCR_OPTSTRT;
  while (FLASH_SR & FLASH_SR_BSY) {}
  FLASH_OPTCR |= FLASH_OPTCR_OPTLOCK;
}

void watchdog_start(void) {
  IWDG_KR = IWDG_KR_START;
  IWDG_KR = IWDG_KR_UNLOCK;
  IWDG_PR = IWDG_PR_DIV32;
  IWDG_RLR = TIMEOUT_MS;
  while (IWDG_SR != 0) {} // It is running already, so even this wait has an end.
  IWDG_KR = IWDG_KR_RELOAD;
  make_it_start_by_itself();
}

void watchdog_check_in(enum worker worker) { has_checked_in[worker] = true; }

static bool have_all_checked_in(void) {
  for (uint32_t worker = 0; worker < WORKER_COUNT; worker++) {
    if (!has_checked_in[worker]) return false;
  }
  return true;
}

// It has the lowest priority, so a task that hogs the core starves the watchdog too.
void watchdog_task(void) {
  for (;;) {
    kernel_sleep(TICKS(500));
    if (!have_all_checked_in()) continue;
    IWDG_KR = IWDG_KR_RELOAD;
    for (uint32_t worker = 0; worker < WORKER_COUNT; worker++) has_checked_in[worker] = false;
  }
}
