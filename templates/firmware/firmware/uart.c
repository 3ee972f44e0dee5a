#include "uart.h"
#include "board.h"
#include "cobs.h"
#include "kernel.h"
#include "stm32f405.h"
#include "watchdog.h"

#define BAUD 115200
#define AF_USART2 7
#define CONTROL (USART_CR1_UE | USART_CR1_TE | USART_CR1_RE | USART_CR1_RXNEIE)

// One side moves `head` and the other `tail`, so they need no lock. With 8 bits and 256 places,
// they wrap by themselves, and not even an SEU can point them outside.
struct ring {
  uint8_t head, tail;
  uint8_t bytes[256];
};

static volatile struct ring received, to_send;

static bool is_empty(const volatile struct ring *ring) { return ring->head == ring->tail; }

static uint8_t room_in(const volatile struct ring *ring) { return ring->tail - ring->head - 1; }

static void put(volatile struct ring *ring, uint8_t byte) {
  ring->bytes[ring->head] = byte;
  ring->head++;
}

static uint8_t take(volatile struct ring *ring) {
  const uint8_t byte = ring->bytes[ring->tail];
  ring->tail++;
  return byte;
}

void uart_start(void) {
  RCC_APB1ENR |= RCC_APB1_USART2;
  pin_connect(PIN_TX, PUSH_PULL, AF_USART2);
  pin_connect(PIN_RX, PUSH_PULL, AF_USART2);
  USART2_BRR = (CLOCK_HZ + BAUD / 2) / BAUD;
  USART2_CR1 = CONTROL;
  NVIC_ISER(USART2_IRQ) = BIT(USART2_IRQ % 32);
  // Ends the frame that a reset may have cut short, or the ground would lose the next one with it.
  uart_write(&(const uint8_t){COBS_END}, 1);
}

bool uart_read(uint8_t *byte) {
  if (is_empty(&received)) return false;
  *byte = take(&received);
  return true;
}

void uart_write(const uint8_t *bytes, uint32_t count) {
  if (count <= room_in(&to_send)) {
    for (uint32_t index = 0; index < count; index++) put(&to_send, bytes[index]);
  }
  USART2_CR1 = CONTROL | USART_CR1_TXEIE;
}

void usart2_handler(void) {
  const uint32_t status = USART2_SR;
  // Reading DR after SR also clears an overrun.
  if (status & (USART_SR_RXNE | USART_SR_ORE)) {
    const uint8_t byte = USART2_DR;
    if (room_in(&received) > 0) put(&received, byte);
    if (byte == COBS_END) kernel_wake(TASK_COMMANDS);
  }
  if (!(status & USART_SR_TXE)) return;
  if (is_empty(&to_send)) {
    USART2_CR1 = CONTROL;
  } else {
    USART2_DR = take(&to_send);
    // A report goes out every second, so a transmitter that stands still has hung.
    watchdog_check_in(WORKER_TRANSMITTER);
  }
}
