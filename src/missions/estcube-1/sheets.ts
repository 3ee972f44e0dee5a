import { INSTRUMENT_FAILURES, INSTRUMENT_MONITORS } from './instruments/sheets.js';

/** A silent processor gets time for its own watchdog before the EPS gives the other the power. */
const monitors = `\
id,parameter,valid when,interval,repetitions,nominal,event,action
100,cdhs.areDevicesTripped,,5 s,1,false,devicesTripped,restartDevices
101,cdhs.memoriesSilent,areDevicesTripped = false,10 s,2,= 0,memorySilent,restartDevices
102,cdhs.comRoute,,10 s,1,direct,comDetoured,
200,eps.cdhsSilence,,5 s,1,<= 20,cdhsSilent,switchCdhs
201,eps.tripsDue,,5 s,1,= 0,channelTripped,rearmChannels
202,eps.steadyVolts,areLoadsShed = false,10 s,3,> 3.55,batteryLow,shedLoads
203,eps.steadyVolts,areLoadsShed = true,10 s,6,< 3.8,batteryRecovered,shedLoads shed=false
204,eps.batteryVolts,,10 s,3,2.3..4.5,batteryMisread,
300,com.radioStatus,,5 s,2,ok,radioSuspect,restartRadio
301,com.idleTime,,30 s,1,< 1200,groundSilent,restartRadio
`;

/** A row without a time to detect is one that a watchdog, a driver or the mesh takes care of. */
const failures = `\
id,failure mode,inject,detect within,recover within,expect,at
E-010,The active processor dies,cdhs-a.dead,30 s,70 s,eps.activeCdhs = b and cdhs.mode = nominal and cdhs.isTimeSet = true
E-020,The active processor hangs,cdhs-a.hang,,30 s,cdhs.resetCause = watchdog and cdhs.processor = a
E-025,Its stack overflows,cdhs-a.stack-overflow,,20 s,cdhs.resetCause = stack-overflow and cdhs.mode = nominal
E-030,The active processor latches up,cdhs-a-channel.latch-up,,30 s,cdhs.mode = nominal and eps.channelsTripped = 0
E-040,The spare processor’s switch sticks on,cdhs-b-channel.stuck-on,,20 s,cdhs-b.running = true and cdhs.processor = a and cdhs-a.boots = 1
E-050,The running image rots,cdhs-a-flash.upset address=1050; cdhs-a.reset,,20 s,cdhs.slot = b and cdhs.mode = nominal
E-060,Both images rot,cdhs-a-flash.upset address=1050; cdhs-a-flash.upset address=308250; cdhs-a.reset,30 s,50 s,cdhs.processor = b and cdhs.mode = nominal
E-070,The heartbeat line breaks,heartbeat-line.cut,,30 s,eps.cdhsSilence < 10 and cdhs-b.boots = 0
E-080,The clock of CDHS jumps,cdhs-a.clock-jump by=1h,,70 s,cdhs.isTimeSet = true
E-085,The line that marks the second breaks,cdhs-time-line.cut; cdhs-a.clock-jump by=1h,,70 s,cdhs.isTimeSet = true
E-100,The link from CDHS to COM breaks,icp-cdhs-com.cut,40 s,55 s,cdhs.comRoute = eps and com.radioStatus = ok
E-110,The link from CDHS to the EPS breaks for a time,icp-cdhs-eps.cut until=30s,,55 s,eps.activeCdhs = a and cdhs.isEpsLeftAlone = false
E-120,The link from the EPS to COM breaks,icp-eps-com.cut,,25 s,com.radioStatus = ok and eps.activeCdhs = a
E-200,A device on SPI latches up,devices-switch.latch-up,10 s,30 s,cdhs.areDevicesTripped = false and cdhs.memoriesSilent = 0
E-210,SPI stalls,spi.stall until=power-cycle,60 s,90 s,cdhs.memoriesSilent = 0 and cdhs.errorCount > 1
E-220,A flash dies,flash1.dead,25 s,40 s,cdhs.memoriesSilent = 1 and cdhs.mode = nominal and cdhs.taskErrors = 0
E-230,The FRAM with all metadata dies,fram1.dead,25 s,40 s,cdhs.memoriesSilent = 1 and cdhs-a.boots = 1 and cdhs.taskErrors = 0
E-240,The gyro blocks I²C,gyro.sda-lock-up,,20 s,cdhs.i2cRecoveries = 1 and i2c.held = false
E-250,The gyro holds I²C’s clock,gyro.scl-latch-up,20 s,40 s,cdhs.gyroStatus = ok and i2c.held = false
E-300,The EPS hangs,eps.hang,,35 s,eps.resetCause = watchdog and cdhs.mode = nominal
E-310,The battery runs low in sunlight,battery.drained to=0.05,45 s,70 s,eps.areLoadsShed = true and cdhs.mode = nominal,sunlit = true
E-315,"The battery runs low in the shadow, and cuts off until dawn",battery.drained to=0.05,45 s,45 min,cdhs.mode = nominal and eps.boots > 1
E-400,COM hangs,com.hang,,30 s,com.resetCause = watchdog
E-410,The transceiver hangs,uhf.hang,15 s,35 s,com.radioStatus = ok
E-420,The transceiver latches up,uhf.latch-up,15 s,35 s,com.radioStatus = ok
E-430,The camera’s processor hangs,camera.hang,,65 s,camera.resetCause = watchdog and camera.isTimeSet = true
`;

export const monitorSheets = { standard: monitors + INSTRUMENT_MONITORS };
export const failureSheets = { standard: failures + INSTRUMENT_FAILURES };
