using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>An outcome that waits to be sent again, and the timestamp at which it began to wait.</summary>
internal readonly record struct HeldOutcome(OutcomeMessage Outcome, long Since);

/// <summary>
/// Outcomes that wait to be sent again, oldest first. Only a silo can tell a true ticket from an invented one, so the
/// length of the tickets is bounded as well as their number. Any thread may add, and one sender takes batches.
/// </summary>
internal sealed class OutcomeBacklog
{
    /// <summary>The tickets of a full backlog may be this long on average.</summary>
    private const int UsualTicketLength = 400;
    private const int BatchSize = 1000;

    private readonly Lock gate = new();
    private readonly Queue<HeldOutcome> queue = new();
    private long characters;

    /// <summary>
    /// Returns false if there is no room. The caller that adds the first outcome must start the sender.
    /// </summary>
    public bool TryAdd(HeldOutcome held, int capacity, out bool isFirst)
    {
        lock (gate)
        {
            isFirst = false;
            if (queue.Count >= capacity || characters + LengthOf(held) > (long)capacity * UsualTicketLength)
                return false;
            isFirst = queue.Count == 0;
            Enqueue(held);
            return true;
        }
    }

    /// <summary>The oldest outcomes that fit one call. They keep their room until they are removed.</summary>
    public OutcomeMessage[] PeekBatch()
    {
        lock (gate)
        {
            var room = BatchSize * UsualTicketLength;
            var fitting = queue.Take(BatchSize).TakeWhile((held, i) => (room -= LengthOf(held)) >= 0 || i == 0);
            return [.. fitting.Select(held => held.Outcome)];
        }
    }

    /// <summary>
    /// Takes a batch off the front, and puts those that are to be tried again at the back. Returns how many those are,
    /// and whether the backlog is now empty, in which case the sender must end.
    /// </summary>
    public (int Kept, bool IsEmpty) Remove(int count, Func<HeldOutcome, bool> keep)
    {
        lock (gate)
        {
            var others = queue.Count - count;
            for (var i = 0; i < count; i++)
            {
                var held = queue.Dequeue();
                characters -= LengthOf(held);
                if (keep(held))
                    Enqueue(held);
            }

            if (queue.Count == 0)
                queue.TrimExcess();
            return (queue.Count - others, queue.Count == 0);
        }
    }

    private static int LengthOf(HeldOutcome held) => held.Outcome.Ticket.Length;

    private void Enqueue(HeldOutcome held)
    {
        queue.Enqueue(held);
        characters += LengthOf(held);
    }
}
