/* The same watch as sitecustomize.py, for native code, which Python's audit hooks do not see. Most of Ray is native.
 *
 * Loaded with LD_PRELOAD, it stands in for the C library's calls that name a peer. Those to this machine are passed
 * on. Any other is written to the file named by OFFLINE_LOG, and fails without being made.
 */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

static const char *THIS_MACHINE[] = {"", "localhost", "127.0.0.1", "::1", "::ffff:127.0.0.1", "0.0.0.0", "::", NULL};

static void record(const char *kind, const char *what) {
    const char *path = getenv("OFFLINE_LOG");
    FILE *log = path ? fopen(path, "a") : NULL;
    if (log) {
        fprintf(log, "%s %s %s\n", kind, program_invocation_short_name, what);
        fclose(log);
    }
}

__attribute__((constructor)) static void announce(void) { record("watching", "natively"); }

static int refuses_host(const char *host) {
    char own_name[256] = "";
    gethostname(own_name, sizeof own_name - 1);
    if (!host || !strcmp(host, own_name)) return 0;
    for (const char **name = THIS_MACHINE; *name; name++) {
        if (!strcmp(host, *name)) return 0;
    }
    record("refused", host);
    errno = ENETUNREACH;
    return 1;
}

static int refuses_address(const struct sockaddr *address, socklen_t length) {
    if (!address || (address->sa_family != AF_INET && address->sa_family != AF_INET6)) return 0;
    char host[NI_MAXHOST] = "unreadable";
    getnameinfo(address, length, host, sizeof host, NULL, 0, NI_NUMERICHOST);
    return refuses_host(host);
}

int connect(int socket, const struct sockaddr *address, socklen_t length) {
    if (refuses_address(address, length)) return -1;
    return REAL(connect)(socket, address, length);
}

ssize_t sendto(int socket, const void *data, size_t size, int flags, const struct sockaddr *address, socklen_t length) {
    if (refuses_address(address, length)) return -1;
    return REAL(sendto)(socket, data, size, flags, address, length);
}

ssize_t sendmsg(int socket, const struct msghdr *message, int flags) {
    if (refuses_address(message->msg_name, message->msg_namelen)) return -1;
    return REAL(sendmsg)(socket, message, flags);
}

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints, struct addrinfo **found) {
    if (refuses_host(host)) return EAI_NONAME;
    return REAL(getaddrinfo)(host, service, hints, found);
}
