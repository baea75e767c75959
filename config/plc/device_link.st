(* One device's side of the gateway's handshake, in IEC 61131-3 structured text.

   NEVER RUN ON HARDWARE, and never compiled. It is an example to adapt; docs/gateway.md is the
   reference. It is no safety function.

   Left to you, since vendors differ: exposing a WcsTags on your protocol (on Modbus, copy it
   to and from the registers that `wcs gateway MAP --layout` prints), and the byte of a string,
   written here as text[i], counted from 0.

   If you copy, and the PLC serves requests in the middle of a scan, the order matters. Copy in
   `ticket` before the command. Copy out only the tags that the PLC writes: an odd `revision`
   first, then the state, and the even one last. In the order of the addresses, `revision` would
   vouch for a state that is half written. Pass `tags` by reference, never as a copy. *)

VAR_GLOBAL CONSTANT
    WCS_LOADS : INT := 12; (* at least the last state_load_ that --layout prints for any device *)
END_VAR

TYPE WcsTags :
STRUCT
    command_op         : UINT;
    command_boot       : UDINT;
    command_epoch_high : UDINT;
    command_epoch_low  : UDINT;
    command_seq_high   : UDINT;
    command_seq_low    : UDINT;
    command_quantity   : UDINT;
    command_location   : STRING[32];
    command_load       : STRING[32];
    command_into       : STRING[32];
    command_sku        : STRING[32];
    command_order      : STRING[32];
    check              : UDINT;
    beat               : UINT;
    ticket             : UINT;
    ack                : UINT;
    revision           : UINT;
    mark               : UDINT;
    boot               : UDINT;
    state_n_high       : UDINT;
    state_n_low        : UDINT;
    state_epoch_high   : UDINT;
    state_epoch_low    : UDINT;
    state_seq_high     : UDINT;
    state_seq_low      : UDINT;
    state_room         : UDINT;
    state_taken        : UDINT;
    state_mode         : UINT;
    state_status       : UINT;
    state_garbled      : UINT;
    state_location     : STRING[32];
    state_fault        : STRING[32];
    state_detail       : STRING[80];
    state_load         : ARRAY[1..WCS_LOADS] OF STRING[32]; (* state_load_1 and on *)
END_STRUCT
END_TYPE

FUNCTION AddPart : UDINT
VAR_INPUT total, part : UDINT; END_VAR
    AddPart := (total * 251 + part) MOD 16777213;
END_FUNCTION

FUNCTION AddNumber : UDINT
VAR_INPUT total, number : UDINT; END_VAR
    AddNumber := AddPart(AddPart(total, number / 65536), number MOD 65536);
END_FUNCTION

FUNCTION AddText : UDINT
VAR_INPUT total : UDINT; text : STRING[32]; END_VAR
VAR i : INT; sum : UDINT; END_VAR
    sum := total;
    FOR i := 0 TO LEN(text) - 1 DO
        sum := AddPart(sum, BYTE_TO_UDINT(text[i]));
    END_FOR;
    AddText := AddPart(sum, 0);
END_FUNCTION

FUNCTION Checksum : UDINT
VAR_INPUT c : WcsTags; ticket : UINT; END_VAR
VAR sum : UDINT; END_VAR
    sum := AddNumber(UINT_TO_UDINT(ticket), UINT_TO_UDINT(c.command_op));
    sum := AddNumber(sum, c.command_boot);
    sum := AddNumber(AddNumber(sum, c.command_epoch_high), c.command_epoch_low);
    sum := AddNumber(AddNumber(sum, c.command_seq_high), c.command_seq_low);
    sum := AddNumber(sum, c.command_quantity);
    sum := AddText(AddText(sum, c.command_location), c.command_load);
    sum := AddText(AddText(sum, c.command_into), c.command_sku);
    Checksum := AddText(sum, c.command_order);
END_FUNCTION

FUNCTION Whole : ULINT
VAR_INPUT high, low : UDINT; END_VAR
    Whole := UDINT_TO_ULINT(high) * 4294967296 + UDINT_TO_ULINT(low);
END_FUNCTION

(* Call it once in every scan, after the logic that senses and moves. *)
FUNCTION_BLOCK WcsDevice
VAR_IN_OUT tags : WcsTags; END_VAR
VAR_INPUT
    mode     : UINT;                      (* 1 auto, 2 manual, 3 stopped *)
    location : STRING[32];
    clock_s  : UDINT;                     (* the PLC's calendar clock, in seconds *)
    loads    : ARRAY[1..WCS_LOADS] OF STRING[32]; (* '' for none; '?' if unreadable or too long *)
    room     : UDINT := 16#FFFFFFFF;      (* outfeeds *)
    taken    : UDINT := 16#FFFFFFFF;      (* stations; valid with finished *)
    finished : BOOL;                      (* for one scan: the job has ended, and these inputs show it *)
    fault    : STRING[32];                (* with finished: '' or a code, such as 'slot_empty' *)
    detail   : STRING[80];
END_VAR
VAR_OUTPUT
    start  : BOOL;                        (* for one scan: carry out job *)
    abort  : BOOL;                        (* for one scan: drop job, and never finish it *)
    clear  : BOOL;                        (* for one scan: a reset *)
    job    : WcsTags;                     (* its command_ fields *)
    linked : BOOL;                        (* the gateway's heartbeat is alive *)
END_VAR
VAR RETAIN boots : UDINT; END_VAR         (* it must never repeat, nor be 0 *)
VAR CONSTANT
    OP_SYNC : UINT := 1; OP_RESET : UINT := 2; OP_REFUSE : UINT := 3;
    AUTO : UINT := 1;
    IDLE : UINT := 1; BUSY : UINT := 2; DONE : UINT := 3; FAILED : UINT := 4;
END_VAR
VAR
    started, heard, tell : BOOL;
    n, epoch, seq, new_epoch, new_seq : ULINT;
    status : UINT := 1;
    last_beat, ticket, garbled : UINT;
    last_taken : UDINT := 16#FFFFFFFF;
    code : STRING[32];
    sentence : STRING[80];
    c : WcsTags;
    watchdog, heartbeat : TON;
    i : INT;
END_VAR

start := FALSE;
abort := FALSE;
clear := FALSE;
tell := NOT started;
IF NOT started THEN
    started := TRUE;
    boots := MAX(boots + 1, clock_s); (* a download or a cold start clears RETAIN *)
    last_beat := tags.beat;
    tags.ack := tags.ticket; (* whatever lies there was meant for another boot *)
END_IF;

(* The ticket first, then a copy of the rest: the gateway may write in the middle of a scan. *)
ticket := tags.ticket;
c := tags;
heard := heard OR c.beat <> last_beat;
watchdog(IN := c.beat = last_beat, PT := T#7s); (* the site's timing.silence *)
last_beat := c.beat;
linked := heard AND NOT watchdog.Q;

(* The end first: units that were taken in the scan of a stop must not be taken again. *)
IF status = BUSY AND finished THEN
    IF fault = '' THEN
        status := DONE; last_taken := taken;
    ELSE
        status := FAILED; code := fault; sentence := detail;
    END_IF;
    tell := TRUE;
ELSIF status = BUSY AND mode <> AUTO THEN
    status := FAILED; code := 'interrupted'; abort := TRUE; tell := TRUE;
END_IF;

IF ticket <> tags.ack THEN
    tags.ack := ticket;
    new_epoch := Whole(c.command_epoch_high, c.command_epoch_low);
    new_seq := Whole(c.command_seq_high, c.command_seq_low);
    IF NOT linked THEN
        ; (* it is stale *)
    ELSIF c.check <> Checksum(c, ticket) THEN
        garbled := garbled + 1;
    ELSIF c.command_op = OP_SYNC THEN
        IF c.command_boot = 0 OR c.command_boot = boots THEN
            epoch := MAX(epoch, new_epoch); tell := TRUE;
        END_IF;
    ELSIF c.command_boot <> boots THEN
        ;
    ELSIF new_seq = seq THEN
        tell := TRUE; (* the controller has missed the answer *)
    ELSIF new_seq > seq AND new_epoch >= epoch AND mode = AUTO AND status <> BUSY
        AND (status <> FAILED OR c.command_op = OP_RESET) THEN
        epoch := new_epoch; seq := new_seq;
        code := ''; sentence := ''; last_taken := 16#FFFFFFFF; tell := TRUE;
        IF c.command_op = OP_RESET THEN
            status := DONE; clear := TRUE;
        ELSIF c.command_op = OP_REFUSE THEN
            status := FAILED; code := 'does_not_fit';
        ELSE
            status := BUSY; job := c; start := TRUE;
        END_IF;
    END_IF;
END_IF;

tell := tell OR heartbeat.Q OR mode <> tags.state_mode OR location <> tags.state_location
    OR room <> tags.state_room;
FOR i := 1 TO WCS_LOADS DO
    tell := tell OR loads[i] <> tags.state_load[i];
END_FOR;
heartbeat(IN := NOT tell, PT := T#2s); (* the site's timing.heartbeat *)

IF tell THEN
    IF tags.revision MOD 2 = 0 THEN
        tags.revision := tags.revision + 1; (* odd while the state is written *)
    END_IF;
    n := n + 1;
    tags.boot := boots;
    tags.mark := 16#57430001;
    tags.state_n_high := ULINT_TO_UDINT(n / 4294967296);
    tags.state_n_low := ULINT_TO_UDINT(n MOD 4294967296);
    tags.state_epoch_high := ULINT_TO_UDINT(epoch / 4294967296);
    tags.state_epoch_low := ULINT_TO_UDINT(epoch MOD 4294967296);
    tags.state_seq_high := ULINT_TO_UDINT(seq / 4294967296);
    tags.state_seq_low := ULINT_TO_UDINT(seq MOD 4294967296);
    tags.state_room := room;
    tags.state_taken := last_taken;
    tags.state_mode := mode;
    tags.state_status := status;
    tags.state_garbled := garbled;
    tags.state_location := location;
    tags.state_fault := code;
    tags.state_detail := sentence;
    tags.state_load := loads;
    tags.revision := UDINT_TO_UINT((UINT_TO_UDINT(tags.revision) + 1) MOD 65536);
END_IF;
END_FUNCTION_BLOCK
