namespace BidOrleans.Log;

/// <summary>The fields that only the record of a live bid has: flags, its deadlines as milliseconds after the bid, and what the flags announce.</summary>
internal static class LiveFieldCodec
{
    /// <summary>The top bits of the flags are 0, or 1 more than the kind that was heard before.</summary>
    private const int BeforeShift = 13;

    /// <summary>Two bits from here on are the bid's <see cref="Arm"/>.</summary>
    private const int ArmShift = 8;
    private const int ArmMask = 3;

    [Flags]
    private enum Has : ushort
    {
        Nothing = 0,
        Count = 1,
        Sample = 2,
        LateWin = 4,
        NoLesson = 8,
        PlacedBid = 16,
        EarlierBid = 32,
        Lease = 64,
        OfferedBid = 128,
        EarlierPrice = 1024,
    }

    public static int SizeOf(in LogRecord record) =>
        sizeof(Has)
        + (2 * sizeof(uint))
        + (record.EarlierBid is null ? 0 : sizeof(double))
        + (record.Lease == 0 ? 0 : sizeof(uint))
        + (record.OfferedBid is null ? 0 : sizeof(double))
        + (record.Arm.Arm == Arm.None ? 0 : sizeof(ushort))
        + (record.EarlierPrice is null ? 0 : sizeof(double));

    public static void Write(ref ByteWriter writer, in LogRecord record)
    {
        var before = record.Before is { } kind ? 1 + (int)kind : 0;
        writer.Write(FlagsOf(record) | (Has)(before << BeforeShift) | (Has)((int)record.Arm.Arm << ArmShift));
        writer.Write((uint)(record.Deadlines.ExpiresAt - record.Time));
        writer.Write((uint)Math.Max(0, record.Deadlines.LossAt - record.Time));
        if (record.EarlierBid is { } earlier)
            writer.Write(earlier);
        if (record.Lease != 0)
            writer.Write(record.Lease);
        if (record.OfferedBid is { } offered)
            writer.Write(offered);
        if (record.Arm.Arm != Arm.None)
            writer.Write(record.Arm.Detail);
        if (record.EarlierPrice is { } price)
            writer.Write(price);
    }

    public static LogRecord Read(ref ByteReader reader, in LogRecord record)
    {
        var flags = reader.Read<Has>();
        var before = (int)flags >> BeforeShift;
        var arm = (Arm)(((int)flags >> ArmShift) & ArmMask);
        var window = reader.Read<uint>();
        var wait = reader.Read<uint>();
        return record with
        {
            Deadlines = new(ExpiresAt: record.Time + window, LossAt: wait == 0 ? 0 : record.Time + wait),
            IsSilenceTracked = flags.HasFlag(Has.Count),
            IsSampled = flags.HasFlag(Has.Sample),
            IsLateWin = flags.HasFlag(Has.LateWin),
            TeachesNothing = flags.HasFlag(Has.NoLesson),
            IsPlaced = flags.HasFlag(Has.PlacedBid),
            Before = before == 0 ? null : (OutcomeKind)Math.Min(before - 1, (int)OutcomeKind.Win),
            EarlierBid = flags.HasFlag(Has.EarlierBid) ? reader.Read<double>() : null,
            Lease = flags.HasFlag(Has.Lease) ? reader.Read<uint>() : 0,
            OfferedBid = flags.HasFlag(Has.OfferedBid) ? reader.Read<double>() : null,
            Arm = arm == Arm.None ? default : new(arm, reader.Read<ushort>()),
            EarlierPrice = flags.HasFlag(Has.EarlierPrice) ? reader.Read<double>() : null,
        };
    }

    private static Has FlagsOf(in LogRecord record) =>
        If(record.IsSilenceTracked, Has.Count)
        | If(record.IsSampled, Has.Sample)
        | If(record.IsLateWin, Has.LateWin)
        | If(record.TeachesNothing, Has.NoLesson)
        | If(record.IsPlaced, Has.PlacedBid)
        | If(record.EarlierBid is not null, Has.EarlierBid)
        | If(record.EarlierPrice is not null, Has.EarlierPrice)
        | If(record.Lease != 0, Has.Lease)
        | If(record.OfferedBid is not null, Has.OfferedBid);

    private static Has If(bool isSet, Has flag) => isSet ? flag : Has.Nothing;
}
