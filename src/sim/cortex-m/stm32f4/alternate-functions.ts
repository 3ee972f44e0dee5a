// Which signal each alternate function puts on a pin, from the data sheets of the STM32F405 and F429.

/** By the function's number: each signal, and then its pins. */
const SIGNALS: Readonly<Record<number, string>> = {
  1: `TIM1_CH1 A8 E9, TIM1_CH2 A9 E11, TIM1_CH3 A10 E13, TIM1_CH4 A11 E14,
    TIM1_CH1N A7 B13 E8, TIM1_CH2N B0 B14 E10, TIM1_CH3N B1 B15 E12,
    TIM2_CH1 A0 A5 A15, TIM2_CH2 A1 B3, TIM2_CH3 A2 B10, TIM2_CH4 A3 B11`,
  2: `TIM3_CH1 A6 B4 C6, TIM3_CH2 A7 B5 C7, TIM3_CH3 B0 C8, TIM3_CH4 B1 C9,
    TIM4_CH1 B6 D12, TIM4_CH2 B7 D13, TIM4_CH3 B8 D14, TIM4_CH4 B9 D15,
    TIM5_CH1 A0 H10, TIM5_CH2 A1 H11, TIM5_CH3 A2 H12, TIM5_CH4 A3 I0`,
  3: `TIM8_CH1 C6 I5, TIM8_CH2 C7 I6, TIM8_CH3 C8 I7, TIM8_CH4 C9 I2,
    TIM8_CH1N A5 A7 H13, TIM8_CH2N B0 B14 H14, TIM8_CH3N B1 B15 H15,
    TIM9_CH1 A2 E5, TIM9_CH2 A3 E6, TIM10_CH1 B8 F6, TIM11_CH1 B9 F7`,
  4: `I2C1_SCL B6 B8, I2C1_SDA B7 B9, I2C2_SCL B10 F1 H4, I2C2_SDA B11 F0 H5, I2C3_SCL A8 H7, I2C3_SDA C9 H8`,
  5: `SPI1_NSS A4 A15, SPI1_SCK A5 B3, SPI1_MISO A6 B4, SPI1_MOSI A7 B5,
    SPI2_NSS B9 B12 I0, SPI2_SCK B10 B13 D3 I1, SPI2_MISO B14 C2 I2, SPI2_MOSI B15 C3 I3, SPI3_MOSI D6,
    SPI4_NSS E4 E11, SPI4_SCK E2 E12, SPI4_MISO E5 E13, SPI4_MOSI E6 E14,
    SPI5_NSS F6 H5, SPI5_SCK F7 H6, SPI5_MISO F8 H7, SPI5_MOSI F9 F11,
    SPI6_NSS G8, SPI6_SCK G13, SPI6_MISO G12, SPI6_MOSI G14`,
  6: `SPI3_NSS A4 A15, SPI3_SCK B3 C10, SPI3_MISO B4 C11, SPI3_MOSI B5 C12`,
  7: `USART1_TX A9 B6, USART1_RX A10 B7, USART2_TX A2 D5, USART2_RX A3 D6, USART3_TX B10 C10 D8, USART3_RX B11 C11 D9`,
  8: `UART4_TX A0 C10, UART4_RX A1 C11, UART5_TX C12, UART5_RX D2, USART6_TX C6 G14, USART6_RX C7 G9,
    UART7_TX E8 F7, UART7_RX E7 F6, UART8_TX E1, UART8_RX E0`,
  9: `CAN1_RX A11 B8 D0 I9, CAN1_TX A12 B9 D1 H13, CAN2_RX B5 B12, CAN2_TX B6 B13,
    TIM12_CH1 B14 H6, TIM12_CH2 B15 H9, TIM13_CH1 A6 F8, TIM14_CH1 A7 F9`,
  12: `SDIO_D0 C8, SDIO_D1 C9, SDIO_D2 C10, SDIO_D3 C11, SDIO_CK C12, SDIO_CMD D2`,
};

const BY_PIN = new Map<string, string>(
  Object.entries(SIGNALS).flatMap(([number, list]) =>
    list.split(',').flatMap((entry) => {
      const [signal = '', ...pins] = entry.trim().split(' ');
      return pins.map((pin) => [`P${pin} ${number}`, signal] as const);
    }),
  ),
);

/** Nothing for a function that no modelled peripheral has. */
export const alternateFunction = (pin: string, number: number): string | undefined =>
  BY_PIN.get(`${pin} ${number}`);
