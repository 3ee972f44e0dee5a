// One routine for each test of the system's peripherals. The test chooses by writing `chosen` into the flash.
#include <string.h>
#include "board.h"

#define TIM1(offset) AT(0x40010000 + (offset))
#define TIM(number, offset) AT(0x40000000 + 0x400 * ((number) - 2) + (offset))
#define RTC(offset) AT(0x40002800 + (offset))
#define WWDG(offset) AT(0x40002c00 + (offset))
#define IWDG(offset) AT(0x40003000 + (offset))
#define PWR(offset) AT(0x40007000 + (offset))
#define ADC(number, offset) AT(0x40011f00 + 0x100 * (number) + (offset))
#define EXTI(offset) AT(0x40013c00 + (offset))
#define FLASH(offset) AT(0x40023c00 + (offset))
#define RNG(offset) AT(0x50060800 + (offset))
#define BACKUP_RAM AT(0x40024000)
#define SECTOR_3 0x0800c000
#define UNTIL(condition) while (!(condition)) {}
#define TELL(name, value) SAY(name " %x", (unsigned)(value))
enum { CR1, CR2 = 4, DIER = 12, SR = 16, EGR = 20, CCMR1 = 24, CCER = 32, CNT = 36, PSC = 40, ARR = 44, RCR = 48, CCR1 = 52, CCR2 = 56, BDTR = 68 };

static volatile int calls, sample;

void on_irq(void) {
  calls++;
  switch (interrupt_number()) {
    case 0: WWDG(8) = 0; SAY("warned"); break;
    case 3: RTC(12) = ~0x480; EXTI(20) = 1 << 22; break;
    case 4: FLASH(12) = 1; break;
    case 18: sample = ADC(3, 0x4c); break;
    case 23: TELL("edge", EXTI(20)); EXTI(20) = EXTI(20); break;
    case 25: TIM1(SR) = ~1; break;
    case 41: RTC(12) = ~0x180; EXTI(20) = 1 << 17; break;
    case 80: sample = RNG(8); RNG(0) = 0; break;
  }
}

static void tell_reset(void) {
  TELL("reset", RCC(0x74) >> 24);
  RCC(0x74) |= 1 << 24;
}

/** TIM2 counts microseconds of the HSI. */
static void start_stopwatch(void) {
  APB1ENR |= 1;
  TIM(2, PSC) = 15;
  TIM(2, EGR) = 1;
  TIM(2, CR1) = 1;
}

static void pause(uint32_t microseconds) {
  TIM(2, CCR1) = TIM(2, CNT) + microseconds;
  TIM(2, SR) = 0;
  UNTIL(TIM(2, SR) & 2);
}

void tick(void) {
  use_pll();
  APB2ENR |= 1;
  TIM1(PSC) = 167;
  TIM1(ARR) = 999;
  TIM1(EGR) = 1;
  TIM1(SR) = 0;
  TIM1(DIER) = 1;
  enable_interrupt(25);
  SAY("start");
  TIM1(CR1) = 1;
  UNTIL(calls == 20);
  SAY("ticked");
  TIM1(RCR) = 4;
  UNTIL(calls == 23);
  SAY("repeated");
  TIM1(CR1) = 1 | 8;
  UNTIL(!(TIM1(CR1) & 1));
  TELL("stopped", TIM1(CNT));
}

void unwatched(void) {
  start_stopwatch();
  APB1ENR |= 2 | 4;
  TIM(3, PSC) = TIM(4, PSC) = 15999;
  TIM(3, ARR) = TIM(4, ARR) = 6;
  TIM(3, CR1) = 0x10;
  TIM(4, CR1) = 0x20;
  TIM(3, EGR) = TIM(4, EGR) = 1;
  TIM(3, CR1) |= 1;
  TIM(4, CR1) |= 1;
  pause(10004500);
  SAY("down %d, centred %d %d", (int)TIM(3, CNT), (int)TIM(4, CNT), (int)TIM(4, CR1) >> 4 & 1);
}

/** PA8 makes pulses whose widths come by DMA, and PA6 captures both their edges. */
void pulses(void) {
  static const uint16_t widths[] = {200, 300, 0};
  static volatile uint16_t edges[6];
  APB2ENR |= 1;
  APB1ENR |= 2;
  set_pin('A', 8, ALTERNATE, 1);
  set_pin('A', 6, ALTERNATE, 2);
  TIM1(PSC) = TIM(3, PSC) = 15;
  TIM1(ARR) = 999;
  TIM1(CCMR1) = 0x68;
  TIM1(CCER) = 1;
  TIM1(BDTR) = 1 << 15;
  TIM1(EGR) = TIM(3, EGR) = 1;
  TIM1(CCR1) = 100;
  TIM(3, CCMR1) = 1;
  TIM(3, CCER) = 0xb;
  start_dma(2, 5, 6 << 25 | 5 << 11 | 1 << 10 | 1 << 6, &TIM1(CCR1), widths, 3);
  start_dma(1, 4, 5 << 25 | 5 << 11 | 1 << 10, &TIM(3, CCR1), edges, 6);
  TIM1(DIER) = 1 << 8;
  TIM(3, DIER) = 1 << 9;
  TIM1(CR1) = TIM(3, CR1) = 1;
  UNTIL(dma_flags(1, 4) & 0x20);
  for (int at = 0; at < 6; at++) SAY("%d", edges[at]);
}

void independent_watchdog(void) {
  tell_reset();
  start_stopwatch();
  IWDG(0) = 0xcccc;
  IWDG(0) = 0x5555;
  IWDG(4) = 3;
  IWDG(8) = 99;
  for (int feeds = 0; feeds < 3; feeds++) {
    IWDG(0) = 0xaaaa;
    IWDG(8) = 1;
    pause(90000);
  }
}

void window_watchdog(void) {
  int is_second = RCC(0x74) >> 30 & 1;
  tell_reset();
  APB1ENR |= 1 << 11;
  enable_interrupt(0);
  WWDG(4) = 1 << 9 | 1 << 7 | 0x50;
  WWDG(0) = 0xff;
  UNTIL(is_second || WWDG(0) == 0xd0);
  WWDG(0) = 0xff;
}

static void start_rtc(int source) {
  APB1ENR |= 1 << 28;
  PWR(0) |= 1 << 8;
  RCC(0x74) |= 1;
  RCC(0x70) |= source << 8 | 1 << 15 | 1;
  UNTIL(RTC(12) & 0x20);
}

static void unlock_rtc(void) {
  RTC(0x24) = 0xca;
  RTC(0x24) = 0x53;
}

static void set_date(uint32_t date, uint32_t time) {
  RTC(12) = -1;
  UNTIL(RTC(12) & 0x40);
  RTC(0) = time;
  RTC(4) = date;
  RTC(12) &= ~0x80;
}

static uint32_t read_time(void) {
  uint32_t time = RTC(0);
  (void)RTC(4);
  return time;
}

static void tell_date(void) {
  uint32_t time = RTC(0);
  SAY("%06x %06x", (unsigned)RTC(4), (unsigned)time);
}

void calendar(void) {
  start_rtc(1);
  RTC(12) = -1;
  TELL("locked", RTC(12) & 0xc0);
  unlock_rtc();
  set_date(0x282228, 0x235958);
  for (;;) {
    uint32_t time = read_time();
    tell_date();
    UNTIL(read_time() != time);
  }
}

void calendar_on_lsi(void) {
  start_rtc(2);
  unlock_rtc();
  set_date(0x282228, 0);
}

void backup_domain(void) {
  start_rtc(1);
  AHB1ENR |= 1 << 18;
  SAY("year %x, boots %d %d", (int)RTC(4) >> 16, (int)++RTC(0x50), BACKUP_RAM >> 8 == 0xb007 ? (int)++BACKUP_RAM & 255 : 0);
  if (BACKUP_RAM >> 8 != 0xb007) BACKUP_RAM = 0xb00700;
}

/** Stop until an alarm, and then Standby until the wake-up timer. */
void low_power(void) {
  volatile uint32_t *mark = (uint32_t *)0x10000000;
  start_rtc(1);
  if (PWR(4) & 2) {
    SAY("flags %x, RAM %s", (int)PWR(4) & 3, *mark == 42 ? "kept" : "lost");
    tell_date();
    return;
  }
  *mark = 42;
  use_pll();
  start_stopwatch();
  unlock_rtc();
  set_date(0x282228, 0x235958);
  RTC(0x1c) = 0x29000103;
  RTC(8) = 0x1100;
  EXTI(0) = EXTI(8) = 1 << 17;
  enable_interrupt(41);
  AT(0xe000ed10) = 4;
  __asm volatile("wfi");
  SAY("source %d, timer %s, calls %d", (int)RCC(8) >> 2 & 3, TIM(2, CNT) < 1000 ? "stood" : "ran", calls);
  tell_date();
  RTC(0x14) = 9;
  RTC(8) = 0x4404;
  PWR(0) |= 2 | 4;
  __asm volatile("wfi");
  SAY("not reached");
}

void wake_up_timer(void) {
  start_rtc(1);
  unlock_rtc();
  EXTI(0) = EXTI(8) = 1 << 22;
  enable_interrupt(3);
  RTC(0x14) = 511;
  SAY("start");
  RTC(8) = 0x4400;
  UNTIL(calls == 4);
  SAY("woken");
}

static void unlock_flash(void) {
  FLASH(4) = 0x45670123;
  FLASH(4) = 0xcdef89ab;
}

static void tell_flash(const char *what) {
  SAY("%s %x %x", what, (unsigned)AT(SECTOR_3), (unsigned)FLASH(12));
  FLASH(12) = -1;
}

void flash(void) {
  AT(SECTOR_3) = 0;
  tell_flash("locked");
  unlock_flash();
  FLASH(16) = 2 << 8 | 1;
  AT(SECTOR_3) = 0x1234ffff;
  AT(SECTOR_3) = 0xff0f5678;
  tell_flash("programmed");
  *(volatile uint8_t *)SECTOR_3 = 0;
  tell_flash("narrow");
  enable_interrupt(4);
  FLASH(16) = 1 << 24 | 1 << 16 | 2 << 8 | 3 << 3 | 2;
  tell_flash(calls == 1 ? "erased" : "no interrupt");
  FLASH(8) = 0x08192a3b;
  FLASH(8) = 0x4c5d6e7f;
  FLASH(20) = (FLASH(20) & ~(1 << 19)) | 2;
  FLASH(16) = 2 << 8 | 1;
  AT(SECTOR_3) = 0;
  tell_flash("protected");
  FLASH(16) = 1 << 16 | 4;
  tell_flash("not all erased");
}

void torn_erase(void) {
  int ones = 0;
  for (int at = 0; at < 1024; at += 4) ones += __builtin_popcount(AT(SECTOR_3 + at));
  SAY("%d", ones * 100 / 8192);
  if (ones < 8192) return;
  unlock_flash();
  FLASH(16) = 2 << 8 | 1;
  for (int at = 0; at < 1024; at += 4) AT(SECTOR_3 + at) = 0;
  FLASH(16) = 1 << 16 | 2 << 8 | 3 << 3 | 2;
}

void count_in_flash(void) {
  TELL("flash", AT(SECTOR_3));
  unlock_flash();
  FLASH(16) = 2 << 8 | 1;
  AT(SECTOR_3) <<= 4;
  backup_domain();
}

void adc(void) {
  static volatile uint16_t scan[8];
  APB2ENR |= 7 << 8;
  set_pin('A', 4, ANALOG, 0);
  ADC(4, 4) = 3 << 22;
  ADC(2, 0x34) = 4;
  ADC(2, 8) = 1 | 1 << 30;
  UNTIL(ADC(2, 0) & 2);
  SAY("polled %d", (int)ADC(2, 0x4c));
  enable_interrupt(18);
  ADC(3, 4) = 1 << 5 | 2 << 24;
  ADC(3, 0x34) = 9;
  ADC(3, 8) = 1 | 1 << 11 | 1 << 30;
  UNTIL(calls);
  TELL("eight bits to the left", sample);
  ADC(1, 4) = 1 << 8;
  ADC(1, 0x2c) = 3 << 20;
  ADC(1, 0x34) = 4 | 16 << 5 | 17 << 10 | 18 << 15;
  ADC(1, 8) = 1 << 28 | 8 << 24 | 1 << 8 | 1;
  start_dma(2, 0, 5 << 11 | 1 << 10, &ADC(1, 0x4c), scan, 8);
  APB1ENR |= 2;
  TIM(3, ARR) = 63999;
  TIM(3, CR2) = 2 << 4;
  TIM(3, CR1) = 1;
  UNTIL(dma_flags(2, 0) & 0x20);
  SAY("scanned %d %d %d %d", scan[4], scan[5], scan[6], scan[7]);
  ADC(2, 8) = 3 | 1 << 10 | 1 << 30;
  UNTIL(ADC(2, 0) & 0x20);
  SAY("overrun");
  ADC(2, 0) = 0;
  ADC(2, 8) = 3 | 1 << 30;
  start_stopwatch();
  pause(5000000);
  SAY("continuous %d", (int)ADC(2, 0x4c));
}

void edges(void) {
  APB2ENR |= 1 << 14;
  set_pin('B', 6, INPUT, 0);
  AT(0x4001380c) = 1 << 8;
  EXTI(0) = EXTI(12) = 3 << 5;
  enable_interrupt(23);
  EXTI(16) = 1 << 5;
}

void small_ones(void) {
  AHB1ENR |= 1 << 12;
  AT(0x40023000) = 1;
  AT(0x40023008) = 1;
  AT(0x40023000) = 0x12345678;
  TELL("crc", AT(0x40023000));
  SAY("device %x, %d KiB", (int)AT(0xe0042000) & 0xfff, *(volatile uint16_t *)0x1fff7a22);
  APB1ENR |= 1 << 28;
  PWR(0) |= 3 << 16 | 1 << 8;
  PWR(4) |= 1 << 9;
  TELL("regulators", PWR(4));
  AHB2ENR |= 1 << 6;
  RNG(0) = 4;
  TELL("unclocked", RNG(4));
  use_pll();
  RNG(4) = 0;
  UNTIL(RNG(4) & 1);
  int first = RNG(8);
  enable_interrupt(80);
  RNG(0) = 12;
  UNTIL(calls);
  SAY("numbers %s", first == sample ? "repeat" : "differ");
}

/** Writes anything to any register of the block at `wild_address`. */
const volatile uint32_t wild_address __attribute__((section(".text.wild_address"))) = 1;
void wild(void) {
  AHB1ENR = APB1ENR = APB2ENR = -1;
  start_rtc(1);
  for (uint32_t seed = 1, count = 0; count < 3000; count++) {
    seed = seed * 1664525 + 1013904223;
    uint32_t address = wild_address + (seed >> 24) % 21 * 4;
    seed = seed * 1664525 + 1013904223;
    unlock_rtc();
    AT(address) = count % 3 ? seed ^ seed >> 13 : seed >> 29;
    (void)AT(address);
  }
  SAY("survived");
}

void (*const volatile chosen)(void) __attribute__((section(".text.chosen"))) = tick;

int main(void) {
  chosen();
  for (;;) {}
}
