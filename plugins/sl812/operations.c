/* Select, confirm, execute and end as one operation (7.5.3.2.2, G.5). Each object has its own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/sl812/operations.h"

#include "common/links/exchange.h"
#include "common/links/pass_state.h"

/* A selection that is older has lapsed. The standard sets no time. */
#define OPERATION_SECONDS 600

typedef enum {
    SELECT,
    SELECTED,
    EXECUTE,
    EXECUTING,
    CANCEL,
    CANCELLED,
    END,
    STEPS,
} step_t;

typedef struct {
    uint32_t packets[STEPS];
    step_t last;
    bool refused;
    bool is_test;       /* its select was */
    uint32_t selection; /* the state or the set point that was selected */
    nstime_t active;
} operation_t;

typedef struct {
    expert_field *expert;
    const char *text;
} fault_t;

/* What the first pass made of one frame. */
typedef struct {
    const operation_t *operation; /* of its first object */
    fault_t fault;
    bool only_acknowledges;
} role_t;

static int hf_steps[STEPS];
static int ett_operation;

static expert_field ei_no_select;
static expert_field ei_unconfirmed;
static expert_field ei_differs;

static step_t step_of(const sl812_message_t *message, const sl812_object_t *object, const operation_t *operation)
{
    switch (message->order.cause) {
    case SL812_CONTROL:
        /* A set point has no S/E bit: table G.33 calls it a selection, and sending it again executes it. */
        if (message->function == SL812_SET_POINT)
            return operation && (operation->last == SELECTED || operation->last == EXECUTE) &&
                           operation->selection == object->value
                       ? EXECUTE
                       : SELECT;
        return object->selects ? SELECT : EXECUTE;
    case SL812_CANCEL:
        return CANCEL;
    case SL812_CANCELLED:
        return CANCELLED;
    case SL812_ENDED:
        return END;
    default: /* it confirms or refuses the centre's last step */
        if (!operation)
            return object->selects ? SELECTED : EXECUTING;
        return operation->last >= CANCEL ? CANCELLED : operation->last >= EXECUTE ? EXECUTING : SELECTED;
    }
}

static uint64_t key_of(const sl812_message_t *message, const sl812_object_t *object)
{
    return (uint64_t)message->function << 32 | object->address;
}

static fault_t check_step(step_t step, const sl812_order_t *order, const sl812_object_t *object,
                          const operation_t *operation)
{
    bool has_select = operation && operation->packets[SELECT];
    bool differs = has_select && operation->selection != object->value;

    if (step == SELECTED && differs && !order->refused && !object->is_point)
        return (fault_t){&ei_differs, N_("The station confirms another state: expected the one that was selected")};
    if (step != EXECUTE)
        return (fault_t){0};
    if (!has_select)
        return (fault_t){&ei_no_select, N_("This execute has no select before it")};
    if (differs)
        return (fault_t){&ei_no_select, N_("This execute has other states than its select")};
    if (operation->is_test && !order->is_test)
        return (fault_t){&ei_no_select, N_("This execute is real, but its select was a test")};
    if (!operation->packets[SELECTED])
        return (fault_t){&ei_unconfirmed, N_("Expected the station to confirm the select before this execute")};
    return (fault_t){0};
}

static role_t advance(hydro_frame_t *frame, const sl812_message_t *message, const sl812_object_t *object)
{
    const sl812_order_t *order = &message->order;
    operation_t *operation = hydro_station_get(frame, HYDRO_STATE_OPERATION, key_of(message, object));

    if (operation && !hydro_is_within(frame->pinfo, &operation->active, OPERATION_SECONDS))
        operation = NULL;
    if (operation && operation->last == END && order->cause == SL812_CONFIRMED) /* of a step that the capture lacks */
        operation = NULL;

    step_t step = step_of(message, object, operation);

    /* Format I lets the centre end the dialogue with the body that it last sent (table G.30). */
    if (message->acknowledges && operation && step < operation->last)
        return (role_t){operation, .only_acknowledges = true};
    if (operation && frame->direction == HYDRO_DOWN &&
        (operation->refused || (step < operation->last && step != CANCEL)))
        operation = NULL;

    fault_t fault = check_step(step, order, object, operation);

    if (!operation) {
        operation = wmem_new0(wmem_file_scope(), operation_t);
        hydro_station_set(frame, HYDRO_STATE_OPERATION, key_of(message, object), operation);
    }
    if (step == SELECT) {
        operation->selection = object->value;
        operation->is_test = order->is_test;
    }
    operation->packets[step] = frame->pinfo->num;
    operation->last = step;
    operation->refused = order->refused;
    operation->active = frame->pinfo->abs_ts;
    return (role_t){operation, .fault = fault};
}

static role_t *advance_all(hydro_frame_t *frame, const sl812_message_t *message)
{
    role_t *role = wmem_new(wmem_file_scope(), role_t);

    *role = advance(frame, message, &message->order.objects[0]);
    for (unsigned i = 1; i < message->order.count; i++) {
        fault_t fault = advance(frame, message, &message->order.objects[i]).fault;

        if (!role->fault.expert)
            role->fault = fault;
    }
    hydro_remember(frame->pinfo, frame->site.index, HYDRO_STATE_OPERATION, role);
    return role;
}

void sl812_link_operation(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const sl812_message_t *message)
{
    packet_info *pinfo = frame->pinfo;
    uint64_t key = key_of(message, &message->order.objects[0]);
    const role_t *role = PINFO_FD_VISITED(pinfo) ? hydro_recall(pinfo, frame->site.index, HYDRO_STATE_OPERATION)
                                                 : advance_all(frame, message);

    if (!role)
        return;

    proto_item *item;
    proto_tree *steps =
        proto_tree_add_subtree(tree, tvb, 0, 0, ett_operation, &item, hydro_label(frame->pinfo->pool, "Operation"));

    proto_item_set_generated(item);
    for (int step = 0; step < STEPS; step++)
        if (role->operation->packets[step])
            proto_item_set_generated(
                proto_tree_add_uint(steps, hf_steps[step], tvb, 0, 0, role->operation->packets[step]));
    if (role->fault.expert)
        hydro_expert_format(pinfo, item, role->fault.expert, "%s (6.5.2 b)", _(role->fault.text));
    if (frame->direction == HYDRO_UP)
        hydro_exchange_response(frame, tree, tvb, key);
    else if (!role->only_acknowledges)
        hydro_exchange_request(frame, tree, tvb,
                               &(hydro_request_t){.key = key, .digest = message->digest, .role = HYDRO_COMMAND});
}

void sl812_register_operations(const hydro_protocol_ids_t *ids)
{
    static const char *const names[STEPS][2] = {
        [SELECT] = {N_("Select in"), "operation.select_in"},
        [SELECTED] = {N_("Select answered in"), "operation.select_answer_in"},
        [EXECUTE] = {N_("Execute in"), "operation.execute_in"},
        [EXECUTING] = {N_("Execute answered in"), "operation.execute_answer_in"},
        [CANCEL] = {N_("Cancel in"), "operation.cancel_in"},
        [CANCELLED] = {N_("Cancel answered in"), "operation.cancel_answer_in"},
        [END] = {N_("End in"), "operation.end_in"},
    };
    static ei_register_info experts[] = {
        {&ei_no_select, {"sl812.operation.no_select", PI_SEQUENCE, PI_WARN, "Execute without select", EXPFILL}},
        {&ei_unconfirmed, {"sl812.operation.unconfirmed", PI_SEQUENCE, PI_WARN, "Select not confirmed", EXPFILL}},
        {&ei_differs, {"sl812.operation.differs", PI_SEQUENCE, PI_WARN, "Other state confirmed", EXPFILL}},
    };

    for (int step = 0; step < STEPS; step++)
        hf_steps[step] = hydro_register_own_field(ids, names[step][0], names[step][1], FT_FRAMENUM, BASE_NONE, NULL, 0);
    hydro_register_experts(ids, experts);
    ett_operation = hydro_register_subtree();
}
