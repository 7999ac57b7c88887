namespace BidOrleans.Journal.Migrations;

/// <summary>Reads the records that end an old batch. Flags say which fields each one has.</summary>
internal static class OldRecords
{
    [Flags]
    private enum Record : byte
    {
        Kind = 3,
        Overrides = 4,
        Dropped = 8,
        Priced = 16,
        Scaled = 32,
        Live = 64,
        Picked = 128,
    }

    [Flags]
    private enum Live : ushort
    {
        Counted = 1,
        Sampled = 2,
        LateWin = 4,
        NoLesson = 8,
        Placed = 16,
        EarlierBid = 32,
        Lease = 64,
        Offered = 128,
        EarlierPrice = 1024,
        More = 2048,
        Exchange = 4096,
    }

    [Flags]
    private enum More : byte
    {
        Probe = 1,
        BillWait = 2,
        AwaitsBill = 4,
        AwaitedBill = 8,
        PastBilling = 16,
    }

    public static List<LogRecord> Read(OldBytes old)
    {
        List<StoredRecord> records = [];
        while (!old.IsAtEnd)
            records.Add(ReadOne(old));
        return StoredRecord.ToRecords([.. records]);
    }

    private static StoredRecord ReadOne(OldBytes old)
    {
        var flags = old.Read<Record>();
        var record = new StoredRecord
        {
            Outcome = (OutcomeKind)(flags & Record.Kind),
            Overrides = flags.HasFlag(Record.Overrides),
            DroppedPrice = flags.HasFlag(Record.Dropped),
            BidId = old.Read<ulong>(),
            Time = old.Read<long>(),
            Value = old.Read<double>(),
            Floor = old.Read<double>(),
            Features = Enumerable.Range(0, old.Read<ushort>()).Select(_ => ReadFeature(old)).ToArray(),
            Bid = old.Read<double>(),
            WinProbability = old.Read<float>(),
            SpendPerPrice = old.ReadIf<double>(flags.HasFlag(Record.Scaled)),
            MinToWin = old.ReadIf<double>(flags.HasFlag(Record.Priced)),
        };
        if (flags.HasFlag(Record.Live))
            record = ReadLive(old, record);
        if (!flags.HasFlag(Record.Picked))
            return record;

        // The top two bits of the pick say whether a multiplier and a market's member follow.
        var pick = old.Read<byte>();
        return record with
        {
            Pick = (byte)(pick & 63),
            Multiplier = (float?)old.ReadIf<Half>((pick & 64) != 0),
            Member = old.ReadIf<uint>((pick & 128) != 0),
        };
    }

    private static Feature ReadFeature(OldBytes old)
    {
        var (category, field) = (old.Read<uint>(), old.Read<uint>());
        return new(field, category, old.ReadIf<double>(category == 0) ?? 1);
    }

    /// <summary>
    /// Bits 8 and 9 of the flags are the arm, and the top three are 1 more than the kind heard before.
    /// </summary>
    private static StoredRecord ReadLive(OldBytes old, StoredRecord record)
    {
        var (flags, window, wait) = (old.Read<Live>(), old.Read<uint>(), old.Read<uint>());
        var (arm, before) = ((Arm)(((int)flags >> 8) & 3), (int)flags >> 13);
        record = record with
        {
            Deadlines = new(record.Time + window, wait == 0 ? 0 : record.Time + wait),
            Counted = flags.HasFlag(Live.Counted),
            Sampled = flags.HasFlag(Live.Sampled),
            LateWin = flags.HasFlag(Live.LateWin),
            TeachesNothing = flags.HasFlag(Live.NoLesson),
            Placed = flags.HasFlag(Live.Placed),
            Before = before == 0 ? null : (OutcomeKind)(before - 1),
            EarlierBid = old.ReadIf<double>(flags.HasFlag(Live.EarlierBid)),
            Lease = old.ReadIf<uint>(flags.HasFlag(Live.Lease)),
            Offered = old.ReadIf<double>(flags.HasFlag(Live.Offered)),
            Arm = arm == Arm.None ? null : new(arm, old.Read<ushort>()),
            Exchange = old.ReadIf<byte>(flags.HasFlag(Live.Exchange)),
            EarlierPrice = old.ReadIf<double>(flags.HasFlag(Live.EarlierPrice)),
        };
        if (!flags.HasFlag(Live.More))
            return record;

        var more = old.Read<More>();
        var source = (PriceSource)(((int)more >> 5) & 3);
        return record with
        {
            Probe = more.HasFlag(More.Probe),
            AwaitsBill = more.HasFlag(More.AwaitsBill),
            AwaitedBill = more.HasFlag(More.AwaitedBill),
            PastBilling = more.HasFlag(More.PastBilling),
            Deadlines = record.Deadlines!.Value with
            {
                BillWait = old.ReadIf<ushort>(more.HasFlag(More.BillWait)) ?? 0,
            },
            Charge = source == PriceSource.None ? null : new(source, old.Read<double>()),
        };
    }
}
