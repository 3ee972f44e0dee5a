/** For each controller and stream, the nets that its eight channels listen to: RM0090, tables 42 and 43. */
const REQUESTS: Readonly<Record<string, readonly string[]>> = {
  DMA1: [
    'SPI3_RX I2C1_RX TIM4_CH1 - UART5_RX UART8_TX TIM5_CH3+TIM5_UP -',
    '- - - TIM2_UP+TIM2_CH3 USART3_RX UART7_TX TIM5_CH4+TIM5_TRIG TIM6_UP',
    'SPI3_RX TIM7_UP - I2C3_RX UART4_RX TIM3_CH4+TIM3_UP TIM5_CH1 I2C2_RX',
    'SPI2_RX - TIM4_CH2 - USART3_TX UART7_RX TIM5_CH4+TIM5_TRIG I2C2_RX',
    'SPI2_TX TIM7_UP - I2C3_TX UART4_TX TIM3_CH1+TIM3_TRIG TIM5_CH2 USART3_TX',
    'SPI3_TX I2C1_RX - TIM2_CH1 USART2_RX TIM3_CH2 - -',
    '- I2C1_TX TIM4_UP TIM2_CH2+TIM2_CH4 USART2_TX UART8_RX TIM5_UP -',
    'SPI3_TX I2C1_TX TIM4_CH3 TIM2_UP+TIM2_CH4 UART5_TX TIM3_CH3 - I2C2_TX',
  ],
  DMA2: [
    'ADC1 - ADC3 SPI1_RX SPI4_RX - TIM1_TRIG -',
    '- - ADC3 - SPI4_TX USART6_RX TIM1_CH1 TIM8_UP',
    'TIM8_CH1+TIM8_CH2+TIM8_CH3 ADC2 - SPI1_RX USART1_RX USART6_RX TIM1_CH2 TIM8_CH1',
    '- ADC2 SPI5_RX SPI1_TX SDIO SPI4_RX TIM1_CH1 TIM8_CH2',
    'ADC1 - SPI5_TX - - SPI4_TX TIM1_CH4+TIM1_TRIG+TIM1_COM TIM8_CH3',
    '- SPI6_TX - SPI1_TX USART1_RX - TIM1_UP SPI5_RX',
    'TIM1_CH1+TIM1_CH2+TIM1_CH3 SPI6_RX - - SDIO USART6_TX TIM1_CH3 SPI5_TX',
    '- - - - USART1_TX USART6_TX - TIM8_CH4+TIM8_TRIG+TIM8_COM',
  ],
};

export function requestsOf(controller: string, stream: number, channel: number): string[] {
  const entry = REQUESTS[controller]?.[stream]?.split(' ')[channel] ?? '-';
  return entry === '-' ? [] : entry.split('+');
}
