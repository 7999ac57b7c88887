using System.Text;

namespace BidOrleans.Journal.Migrations;

/// <summary>A batch of format 1, 2 or 5, as a batch of today whose records are still to be completed.</summary>
/// <param name="Batch">Its totals are as they were stored, and may differ from the books' in the last digits.</param>
/// <param name="ExpiredBefore">Format 1 refused the tickets of bids from before this time.</param>
/// <param name="Books">The books as they stood after it, if it has them.</param>
internal sealed record OldBatch(LogBatch Batch, long ExpiredBefore, byte[] Books)
{
    public static OldBatch Read(ReadOnlySpan<byte> bytes)
    {
        var (format, old) = OldBytes.Open(bytes, "A batch of the observation log");
        if (format is not (1 or 2 or 5))
        {
            throw new InvalidDataException(
                $"A batch of the observation log has format {format}, which no release wrote."
            );
        }

        var (totals, expiredBefore) = (old.Read<OldTotals>(), old.Read<long>());
        var import = new ImportProgress(old.Read<long>(), old.Read<long>());
        if (format == 1)
        {
            return new(
                totals.ToHeader(default, default) with
                {
                    Import = import,
                    Records = OldRecords.Read(old),
                },
                expiredBefore,
                Books: []
            );
        }

        var batch = totals.ToHeader(old.Read<OldSilence>(), old.Read<OldSources>()) with
        {
            Import = import,
            Horizons = new(old.Read<long>(), old.Read<long>(), old.Read<long>()),
            Waiting = old.Read<OldWaiting>().Upgrade(),
            Counts = Array.ConvertAll(old.ReadArray<OldCount>(), count => count.Upgrade()),
            Remembered = OldOutcome.Upgrade(old.ReadArray<OldOutcome>()),
        };
        var (flightStart, lapsedBy, holdoutSince) = (old.Read<long>(), old.Read<long>(), old.Read<long>());
        List<BookEvent> events = [.. old.ReadArray<OldLease>().Select(lease => lease.ToEvent())];
        if (events.Count > 0)
            events.Add(new LeasesLapsed(lapsedBy, Waits: null));
        var books = old.ReadArray<byte>();
        if (old.ReadArray<byte>() is [_, ..] auctions)
            events.Add(new AuctionsCounted(OldHoldout.Read(new(auctions)).Book));

        batch = batch with
        {
            Terms = new() { FlightStart = flightStart, HoldoutSince = holdoutSince },
        };
        batch = format == 5 ? ReadRestOfFive(old, batch, events) : batch;
        return new(batch with { Events = [.. events], Records = OldRecords.Read(old) }, expiredBefore, books);
    }

    public static List<SpendAdjusted> ReadAdjustments(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        List<SpendAdjusted> adjustments = [];
        while (reader.BaseStream.Position < bytes.Length)
        {
            adjustments.Add(
                new(
                    reader.ReadString(),
                    reader.ReadDouble(),
                    reader.ReadInt64(),
                    reader.ReadString(),
                    reader.ReadBoolean()
                )
            );
        }

        return adjustments;
    }

    private static LogBatch ReadRestOfFive(OldBytes old, LogBatch batch, List<BookEvent> events)
    {
        var (writtenAt, _) = (old.Read<long>(), old.Read<long>());
        if (old.Read<long>() is > 0 and var billsDueBy)
            events.Add(new BillsClosed(billsDueBy, Waits: null));
        var forecasts = old.ReadArray<OldForecast>();
        events.AddRange(ReadAdjustments(old.ReadArray<byte>()));
        return batch with
        {
            WrittenAt = writtenAt,
            Counts =
            [
                .. batch.Counts.Zip(forecasts, (count, forecast) => count with { Forecast = forecast.Upgrade() }),
            ],
            Terms = batch.Terms with
            {
                TargetSince = old.Read<long>(),
                HoldoutShare = old.Read<double>(),
                TimeZone = Encoding.UTF8.GetString(old.ReadArray<byte>()),
            },
        };
    }

    private readonly record struct OldForecast(
        long DueAt,
        long Time,
        int Exchange,
        int Bids,
        double Wins,
        double Cost,
        double WinsOfProbes
    )
    {
        /// <summary>It had no price, so each bid is taken to be like those that were expected to win.</summary>
        public Forecast Upgrade() =>
            new()
            {
                Time = Time,
                Channel = (byte)Exchange,
                Price = Wins > 0 ? Bids * Cost / Wins : 0,
                Wins = Wins,
                Cost = Cost,
                WinsOfProbes = WinsOfProbes,
            };
    }
}
