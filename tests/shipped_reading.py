"""Most tests gather the shipped tables beside one small file. Each is parsed once in a process."""

import pickle

from corridor.base.fingerprints import checksum
from corridor.ingest import tables
from corridor.ingest.files.folder import ships


def remember():
    read, known = tables._read_file, {}

    def read_once(path, account, faults, *options):
        if not ships(account.file):
            return read(path, account, faults, *options)
        key, earlier = (account.file, checksum(path), repr(options)), len(faults)
        if key not in known:
            rows = read(path, account, faults, *options)
            if len(faults) > earlier:
                return rows
            known[key] = pickle.dumps((rows, vars(account)))
        rows, found = pickle.loads(known[key])
        vars(account).update(found)
        return rows

    tables._read_file = read_once
