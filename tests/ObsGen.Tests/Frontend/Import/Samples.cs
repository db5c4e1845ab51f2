namespace ObsGen.Tests.Frontend.Import;

/// <summary>Invented motors in each tool's format.</summary>
internal static class Samples
{
    public const string Vesc = """
        <?xml version="1.0" encoding="UTF-8"?>
        <MCConfiguration>
            <l_current_max>45</l_current_max>
            <l_current_min>-55</l_current_min>
            <l_min_erpm>-9000</l_min_erpm>
            <l_max_erpm>42000</l_max_erpm>
            <foc_f_zv>24000</foc_f_zv>
            <foc_motor_l>6e-05</foc_motor_l>
            <foc_motor_ld_lq_diff>2e-05</foc_motor_ld_lq_diff>
            <foc_motor_r>0.032</foc_motor_r>
            <foc_motor_flux_linkage>0.0051</foc_motor_flux_linkage>
            <foc_sample_v0_v7>0</foc_sample_v0_v7>
            <si_motor_poles>10</si_motor_poles>
            <motor_description>&lt;!DOCTYPE HTML&gt;
        &lt;p&gt;A fan&lt;/p&gt;</motor_description>
        </MCConfiguration>
        """;

    public const string OldODrive = """
        {"axis0": {"motor": {"config": {"phase_resistance": 0.0, "phase_inductance": 0.0, "pole_pairs": 7}}},
         "axis1": {"motor": {"config": {"I_bus_hard_min": -Infinity, "current_lim": 25.0, "motor_type": 0,
            "phase_inductance": 2.1e-05, "phase_resistance": 0.05, "pole_pairs": 10, "torque_constant": 0.0827}},
          "sensorless_estimator": {"config": {"pm_flux_linkage": 0.0015800000401213765}}}}
        """;

    public const string NewODrive = """
        {
          "axis0.config.encoder_bandwidth": NaN,
          "axis0.config.motor.current_soft_max": 18.0,
          "axis0.config.motor.ff_pm_flux_linkage": 0.004,
          "axis0.config.motor.ff_pm_flux_linkage_valid": true,
          "axis0.config.motor.motor_model_l_d": 0.0001,
          "axis0.config.motor.motor_model_l_dq_valid": true,
          "axis0.config.motor.motor_model_l_q": 0.00015,
          "axis0.config.motor.motor_type": 0,
          "axis0.config.motor.phase_inductance": 0.00012,
          "axis0.config.motor.phase_inductance_valid": true,
          "axis0.config.motor.phase_resistance": 0.2,
          "axis0.config.motor.phase_resistance_valid": true,
          "axis0.config.motor.pole_pairs": 5,
          "axis0.config.motor.sensorless_pm_flux_linkage": 0.009,
          "axis0.config.motor.sensorless_pm_flux_linkage_valid": false,
          "axis0.config.motor.torque_constant": 0.06
        }
        """;

    public const string Ti = """
        #ifndef USER_MTR1_H
        #define USER_MTR1_H
        #ifdef __cplusplus
        extern "C" {
        #endif
        #include "user_common.h"

        #if defined(BIG_BOARD)
        #define USER_M1_NOMINAL_DC_BUS_VOLTAGE_V (300.0f)
        #elif defined(SMALL_BOARD)
        #define USER_M1_NOMINAL_DC_BUS_VOLTAGE_V (24.0f)
        #else
        #error There's no board
        #endif

        #define USER_M1_NUM_PWM_TICKS_PER_ISR_TICK (2)
        #define USER_M1_PWM_FREQ_kHz ((float32_t)(30.0f))
        #define USER_M1_ISR_FREQ_Hz (USER_M1_PWM_FREQ_kHz * 1000.0f \
            / (float32_t)USER_M1_NUM_PWM_TICKS_PER_ISR_TICK)

        //#define USER_MOTOR1 Fan
        #define USER_MOTOR1 Pump // the one on the bench

        #if (USER_MOTOR1 == Fan)
        #define USER_MOTOR1_TYPE MOTOR_TYPE_PM
        #define USER_MOTOR1_NUM_POLE_PAIRS (5)
        #define USER_MOTOR1_Rs_Ohm (4.5f)
        #define USER_MOTOR1_Ls_d_H (0.02f)
        #define USER_MOTOR1_Ls_q_H USER_MOTOR1_Ls_d_H
        #define USER_MOTOR1_RATED_FLUX_VpHz (0.07 * MATH_TWO_PI)
        #define USER_MOTOR1_FREQ_MAX_Hz (200)
        #elif (USER_MOTOR1 == Pump)
        #define USER_MOTOR1_TYPE MOTOR_TYPE_PM
        #define USER_MOTOR1_NUM_POLE_PAIRS (8 / 2)
        #define USER_MOTOR1_Rs_Ohm (0.8f / 2) /* line to line,
            halved */
        #define USER_MOTOR1_Ls_d_H (2.0E-4)
        #define USER_MOTOR1_Ls_q_H (0.0003f)
        #define USER_MOTOR1_RATED_FLUX_VpHz (0.04f)
        #define USER_MOTOR1_INERTIA_Kgm2 (7e-06)
        #define USER_MOTOR1_FREQ_MAX_HZ (500.0f)
        #elif (USER_MOTOR1 == New)
        #define USER_MOTOR1_NUM_POLE_PAIRS (4)
        #define USER_MOTOR1_Rs_Ohm (NULL)
        #define USER_MOTOR1_Ls_d_H (0.0)
        #elif (USER_MOTOR1 == Cage)
        #define USER_MOTOR1_TYPE (MOTOR_TYPE_INDUCTION)
        #define USER_MOTOR1_Rs_Ohm (10.0f)
        #endif

        #if USER_MOTOR1 == Fan
        #define USER_MOTOR1_MAX_CURRENT_A 2U
        #else
        #define USER_MOTOR1_MAX_CURRENT_A 6.5f
        #endif
        #ifdef __cplusplus
        }
        #endif
        #endif
        """;

    public const string St = """
        #ifndef PMSM_MOTOR_PARAMETERS_H
        #define PMSM_MOTOR_PARAMETERS_H
        #define POLE_PAIR_NUM 4
        #define RS 0.6
        #define LS 0.0009 /* henry,
                             of the q axis */
        #define MOTOR_MAX_SPEED_RPM 5000
        #define MOTOR_VOLTAGE_CONSTANT 5.0
        #define NOMINAL_CURRENT_A 3.5
        #endif
        """;

    public const string SecondSt = """

        #define POLE_PAIR_NUM2 7
        #define RS2 0.1
        #define LS2 0.00004
        #define MOTOR_MAX_SPEED_RPM2 9000
        #define MOTOR_RATED_FLUX2 (float_t)(0.012)
        #define NOMINAL_CURRENT2 12000
        """;

    public const string SiResults = """
        $1 = {v_alpha = 0, v_beta = 0, enable = 0, done = 1, failure = 0, resistance = 2, inductance_d = 0.00300000003,
          inductance_q = 0.00400000019, flux = 0.0500000007, dead_voltage = 0.5, delay = 1, offset_alpha = -0.01,
          offset_beta = 0.02, stage = 9, status = 0}
        """;
}
