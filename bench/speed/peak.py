"""The peak of resident memory, in bytes. On Linux, ru_maxrss begins at that of the parent process."""
import re
import resource
import sys


def peak():
    if sys.platform == "linux":
        with open("/proc/self/status") as status:
            return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
