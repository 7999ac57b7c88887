namespace BidOrleans.Journal;

/// <summary>Records as bytes, one after another. The batch or ticket around them carries the format version.</summary>
internal static class RecordCodec
{
    /// <summary>The most bytes of records that one call to a campaign carries.</summary>
    private const int MaxChunkBytes = 1 << 20;

    private const int KindMask = 3;
    private const int OverridesFlag = 4;
    private const int DroppedFlag = 8;
    private const int PricedFlag = 16;
    private const int ScaledFlag = 32;
    private const int TimedFlag = 64;

    /// <summary>
    /// The record ends with how its bid was picked. A reader of format 2 takes a ticket that has this.
    /// </summary>
    private const int PickedFlag = 128;

    // The byte of the pick says which of the other two follow it.
    private const int PickMask = 63;
    private const int PacedFlag = 64;
    private const int MemberFlag = 128;

    public static int SizeOf(in LogRecord record)
    {
        const int Always = 45;
        return Always
            + (double.IsNaN(record.Heard.MinToWin) ? 0 : sizeof(double))
            + (record.Issued.SpendPerPrice == 1 ? 0 : sizeof(double))
            + (record.Issued.Deadlines == default ? 0 : LiveFieldCodec.SizeOf(record))
            + SizeOfPick(record)
            + FeatureCodec.SizeOf(record.Issued.Auction.Features.Span);
    }

    public static int SizeOf(ReadOnlySpan<LogRecord> records)
    {
        var size = 0;
        foreach (ref readonly var record in records)
            size += SizeOf(record);
        return size;
    }

    /// <summary>The records as bytes, in chunks that each fit one call.</summary>
    public static IEnumerable<(byte[] Bytes, int Count)> Chunks(IReadOnlyList<LogRecord> records)
    {
        var end = 0;
        while (end < records.Count)
        {
            var first = end;
            var size = 0;
            while (end < records.Count && size + SizeOf(records[end]) <= MaxChunkBytes)
                size += SizeOf(records[end++]);

            var bytes = new byte[size];
            var writer = new ByteWriter(bytes);
            for (var i = first; i < end; i++)
                Write(ref writer, records[i]);
            yield return (bytes, end - first);
        }
    }

    public static List<LogRecord> Decode(ReadOnlySpan<byte> bytes)
    {
        var records = new List<LogRecord>();
        for (var reader = new ByteReader(bytes); reader.Remaining > 0; )
            records.Add(Read(ref reader));
        return records;
    }

    public static void Write(ref ByteWriter writer, in LogRecord record)
    {
        var isPriced = !double.IsNaN(record.Heard.MinToWin);
        var isScaled = record.Issued.SpendPerPrice != 1;
        var isTimed = record.Issued.Deadlines != default;
        var flags =
            (int)record.Kind
            | Flag(record.Revision.Overrides, OverridesFlag)
            | Flag(record.Heard.IsContradicted, DroppedFlag);
        flags |= Flag(isPriced, PricedFlag) | Flag(isScaled, ScaledFlag) | Flag(isTimed, TimedFlag);
        writer.Write((byte)(flags | Flag(IsPicked(record), PickedFlag)));
        writer.Write(record.Issued.BidId);
        writer.Write(record.Issued.Time);
        writer.Write(record.Issued.Auction.Value);
        writer.Write(record.Issued.Auction.Floor);
        FeatureCodec.Write(ref writer, record.Issued.Auction.Features.Span);
        writer.Write(record.Bid);
        writer.Write(record.Issued.WinProbability);
        if (isScaled)
            writer.Write(record.Issued.SpendPerPrice);
        if (isPriced)
            writer.Write(record.Heard.MinToWin);
        if (isTimed)
            LiveFieldCodec.Write(ref writer, record);
        if (IsPicked(record))
            WritePick(ref writer, record);
    }

    public static LogRecord Read(ref ByteReader reader)
    {
        var flags = reader.Read<byte>();
        var issued = new IssuedBid(
            BidId: reader.Read<ulong>(),
            Time: reader.Read<long>(),
            Auction: new(reader.Read<double>(), reader.Read<double>(), FeatureCodec.Read(ref reader)),
            Price: reader.Read<double>(),
            WinProbability: reader.Read<float>(),
            SpendPerPrice: (flags & ScaledFlag) != 0 ? reader.Read<double>() : 1
        );
        var record = new LogRecord(issued)
        {
            Heard = new(
                (OutcomeKind)(flags & KindMask),
                MinToWin: (flags & PricedFlag) != 0 ? reader.Read<double>() : double.NaN,
                PlacedPrice: null,
                IsContradicted: (flags & DroppedFlag) != 0
            ),
            Revision = new() { Overrides = (flags & OverridesFlag) != 0 },
        };
        if ((flags & TimedFlag) != 0)
            record = LiveFieldCodec.Read(ref reader, record);
        return (flags & PickedFlag) != 0 ? record with { Issued = ReadPick(ref reader, record.Issued) } : record;
    }

    private static bool IsPicked(in LogRecord record) => record.Issued.Pick != Pick.None || record.Issued.Member != 0;

    private static int SizeOfPick(in LogRecord record) =>
        IsPicked(record)
            ? 1
                + (record.Issued.Multiplier == Half.One ? 0 : sizeof(ushort))
                + (record.Issued.Member == 0 ? 0 : sizeof(uint))
            : 0;

    private static void WritePick(ref ByteWriter writer, in LogRecord record)
    {
        var isPaced = record.Issued.Multiplier != Half.One;
        writer.Write(
            (byte)(record.Issued.Pick.Code | Flag(isPaced, PacedFlag) | Flag(record.Issued.Member != 0, MemberFlag))
        );
        if (isPaced)
            writer.Write(record.Issued.Multiplier);
        if (record.Issued.Member != 0)
            writer.Write(record.Issued.Member);
    }

    private static IssuedBid ReadPick(ref ByteReader reader, in IssuedBid bid)
    {
        var flags = reader.Read<byte>();
        return bid with
        {
            Pick = new((byte)(flags & PickMask)),
            Multiplier = (flags & PacedFlag) != 0 ? reader.Read<Half>() : Half.One,
            Member = (flags & MemberFlag) != 0 ? reader.Read<uint>() : 0,
        };
    }

    private static int Flag(bool isSet, int flag) => isSet ? flag : 0;
}
