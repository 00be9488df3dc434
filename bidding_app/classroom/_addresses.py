"""The addresses at which a server can be reached. They are read from the network cards, and nothing is sent."""

import ipaddress
import socket

import psutil

EVERY_ADDRESS = ("0.0.0.0", "::")
"""The hosts that mean "listen on every network card". No browser can go to them."""

# Containers, virtual machines and VPNs have cards too, which a phone in the room cannot reach.
_VIRTUAL_CARDS = ("docker", "br-", "bridge", "veth", "vir", "vbox", "vmnet", "vmware", "tun", "utun", "tailscale", "wg")


def own_address(host: str, port: int) -> str:
    """The URL for a browser on this machine."""
    loopback = {"0.0.0.0": "127.0.0.1", "::": "::1"}
    return _url(loopback.get(host, host), port)


def phone_addresses(host: str, port: int) -> list[str]:
    """The URLs for other devices, the likeliest first. There are none if the server listens on loopback."""
    if host not in EVERY_ADDRESS:
        if _is_local(host):
            return []
        return [_url(host, port)]

    family = socket.AF_INET6 if host == "::" else socket.AF_INET
    cards = psutil.net_if_addrs()
    switched_off = [name for name, state in psutil.net_if_stats().items() if not state.isup]
    urls = []
    for name in sorted(cards, key=_is_virtual):
        for entry in cards[name]:
            if name not in switched_off and entry.family == family and not _is_local(entry.address):
                urls.append(_url(entry.address, port))
    return urls


def _is_virtual(card: str) -> bool:
    return card.lower().startswith(_VIRTUAL_CARDS)


def _is_local(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return address.is_loopback or address.is_link_local


def _url(host: str, port: int) -> str:
    if ":" in host:
        return f"http://[{host}]:{port}/"
    return f"http://{host}:{port}/"
