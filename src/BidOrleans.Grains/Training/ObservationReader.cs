namespace BidOrleans.Grains.Training;

/// <summary>Reads a range of outcomes from a log, each as it finally stands.</summary>
internal static class ObservationReader
{
    /// <summary>It reads to the end of the log, since a record that overrides one in the range can come at any time after it.</summary>
    public static FitWindow Read(IEnumerable<LogEntry> log, long from, long to)
    {
        var records = new Queue<(long Ordinal, LogRecord Record)>((int)Math.Min(to - from, 1 << 16));
        var overrides = new Dictionary<ulong, (OutcomeKind Kind, double Bid, double Price)>();
        var (slabs, features) = (new FeatureSlabs(), 0L);
        foreach (var entry in log)
        {
            var batch = LogBatch.Decode(entry.Batch.Span);
            var ordinal = batch.FirstOrdinal();
            foreach (var record in batch.Records)
            {
                if (record.Overrides)
                {
                    overrides[record.BidId] = (record.Kind, record.Bid, record.Price);
                }
                else if (ordinal++ >= from && ordinal <= to)
                {
                    records.Enqueue((ordinal - 1, record with { Auction = slabs.Keep(record.Auction) }));
                    for (features += record.Auction.Features.Length; features > FitWindow.MaxFeatures; )
                        features -= records.Dequeue().Record.Auction.Features.Length;
                }
            }
        }

        var window = new FitWindow(records.Count);
        foreach (var (ordinal, first) in records)
        {
            var record =
                first.Time > 0 && overrides.TryGetValue(first.BidId, out var last)
                    ? first with
                    {
                        Kind = last.Kind,
                        Bid = last.Bid,
                        Price = last.Price,
                    }
                    : first;
            if (record.Kind != OutcomeKind.OtherLoss && record.Auction.IsWorthABid)
                window.Add(ordinal, record.ToObservation());
        }

        return window;
    }
}
