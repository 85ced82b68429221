from ftoracle_swap_edge import SwapEdge

from ftoracle_verify import check_plugin


def test_conforms():
    check_plugin(SwapEdge)
