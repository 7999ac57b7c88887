namespace BidOrleans.Engine.Tickets;

/// <summary>When it is full it turns new bids away, so that those it holds stay long enough to be claimed.</summary>
internal sealed class Parking(SiloSettings settings, SteadyClock clock) : IParkingCalls
{
    /// <summary>When room is needed, bids that have waited this many milliseconds give it up.</summary>
    private const long Patience = 60_000;

    private readonly Dictionary<ulong, LogRecord> parked = [];
    private long sweptAt;

    public Task ParkAsync(Immutable<byte[]> records)
    {
        if (parked.Count >= settings.MaxParkedBids)
            Sweep();
        foreach (var record in RecordCodec.Decode(records.Value).TakeWhile(_ => parked.Count < settings.MaxParkedBids))
            parked[record.Issued.BidId] = record;
        return Task.CompletedTask;
    }

    public Task<Immutable<byte[][]>> ClaimAsync(Immutable<ulong[]> bids)
    {
        var found = new List<LogRecord>();
        foreach (var bid in bids.Value)
        {
            if (parked.Remove(bid, out var record))
                found.Add(record);
        }

        return Task.FromResult(new Immutable<byte[][]>([.. RecordCodec.Chunks(found).Select(chunk => chunk.Bytes)]));
    }

    private void Sweep()
    {
        var now = clock.Now;
        if (Math.Abs(now - sweptAt) < 1000)
            return;
        sweptAt = now;
        foreach (var (bid, _) in parked.Where(pair => Math.Abs(now - pair.Value.Issued.Time) > Patience))
            parked.Remove(bid);
    }
}
