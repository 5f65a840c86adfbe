"""Consensus finds the directions of devices that the joint LP finds."""

from pytest import approx

from tests.builders import make_case


def ring_with_a_reversible_compressor():
    """Without p5, the compressor is best run backwards all day, which no change of a single hour reveals."""
    return make_case(
        5,
        compressors="""compressor,from_node,to_node,max_ratio,max_ksm3_h,cost_per_bar_h,mode,can_shut
            c1,n1,n2,1.389,412.984,19.391,reversible,yes""",
        contingencies="""contingency,kind,element,from_hour,to_hour,share_left
            k0,compressor,c1,5,,0
            k0,storage,s0,4,5,0.5""",
        fuel_curves="""unit,output_mw,gas_ksm3_h
            u0,0,0
            u0,80,1
            u0,220,12""",
        gas_demand="""hour,n5,n7
            1,46.065,59.5
            2,31.154,32.729
            3,26.332,54.836
            4,41.429,27.845
            5,46.676,54.694""",
        gas_nodes="""node,min_bar,max_bar
            n0,39.319,66.189
            n1,37.821,66.311
            n2,44.892,72.106
            n3,42.322,65.347
            n4,41.161,67.889
            n5,34.796,69.711
            n6,41.542,74.215
            n7,44.502,73.687""",
        lines="""line,from_bus,to_bus,reactance_pu,limit_mw
            l0,b0,b1,0.132,283.581
            l1,b1,b2,0.166,191.412
            l2,b2,b0,0.146,206.435""",
        pipes="""pipe,from_node,to_node,length_km,diameter_mm,friction,contingency
            p0,n0,n1,19.689,350,0.012,no
            p2,n0,n3,52.212,400,0.012,no
            p3,n2,n4,57.382,700,0.012,no
            p4,n2,n5,65.147,350,0.012,yes
            p5,n5,n6,22.471,350,0.012,yes
            p7,n0,n6,60.584,300,0.012,no
            p8,n5,n0,53.727,700,0.012,no""",
        power_demand="""hour,b0,b1,b2
            1,79.87,82.123,73.207
            2,62.489,82.91,69.406
            3,104.709,90.483,59.244
            4,106.618,57.416,102.471
            5,100.822,106.044,72.013""",
        regulators="""regulator,from_node,to_node,can_shut
            r6,n6,n7,yes""",
        storages="""storage,node,max_ksm3,initial_ksm3,min_final_ksm3,max_in_ksm3_h,max_out_ksm3_h,cost_per_ksm3
            s0,n6,400,200,200,40,50,125.698""",
        units={
            "unit": ["u0", "u1", "u2", "u3"],
            "bus": ["b0", "b2", "b0", "b0"],
            "min_mw": [26.008, 14.031, 12.817, 13.343],
            "max_mw": [158.838, 123.907, 177.744, 168.444],
            "cost_per_mwh": [5.658, 7.741, 47.28, 72.105],
            "no_load_cost_per_h": [151.177, 8.592, 185.426, 7.31],
            "startup_cost": [54.455, 375.089, 333.057, 1183.35],
            "ramp_up_mw": [87.745, 107.606, None, None],
            "ramp_down_mw": [87.745, 107.606, None, None],
            "min_up_h": [1.0, 1.0, 2.0, 2.0],
            "min_down_h": [2.0, 2.0, 3.0, 3.0],
            "initial_h": [-2.0, -3.0, 1.0, -3.0],
            "gas_node": ["n5", "n6", "", ""],
            "gas_ksm3_per_mwh": [0.297, 0.282, 0.0, 0.0],
            "no_load_gas_ksm3_h": [0.0, 2.0, 0.0, 0.0],
            "backup_cost_per_mwh": [120.915, None, None, None],
            "backup_mwh": [59.539, None, None, None],
        },
        wells="""well,node,max_ksm3_h,cost_per_ksm3,ramp_down_ksm3_h
            w0,n0,121.317,116.072,69.851
            w1,n2,106.119,186.452,100.16""",
    )


def test_an_outage_turns_a_compressor_round(solved):
    case = ring_with_a_reversible_compressor()
    by_consensus = solved(case, method="consensus", gap=1e-3)
    assert by_consensus.total_cost == approx(solved(case, method="benders", gap=1e-3).total_cost, rel=1e-3)
