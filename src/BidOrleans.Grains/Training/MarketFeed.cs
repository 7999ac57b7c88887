namespace BidOrleans.Grains.Training;

/// <summary>What a market's member does in place of a fit: it hands its settled outcomes to the market. It blocks, as a fit does.</summary>
internal static class MarketFeed
{
    public static FitReport Run(string campaign, FitOrder order, ObservationReader reader, ICampaignGrain market)
    {
        var outcomes = ObservationReader.InOrderOfBids(reader.Read(order.Recent, order.To), order.Fitted);
        var lateWins = FitRunner.NotAmong(outcomes, reader.ReadLateWins(order));

        // A restored copy of a campaign has its incarnation too, so the id is part of the source.
        var source = (long)SeededRandom.KeyOf($"{campaign}/{order.Campaign.Incarnation}");
        var member = MarketKey.MemberOf(campaign);
        var marketOutcomes = Send(market, source, member, outcomes);
        Send(market, ~source, member, lateWins);
        return new(
            order,
            Snapshot: null,
            Description: null,
            Checkpoint: null,
            "Handed its outcomes to the market.",
            Failed: false
        )
        {
            MarketOutcomes = marketOutcomes,
        };
    }

    /// <summary>Returns how many outcomes the market then has, or 0 if there was nothing to send.</summary>
    private static long Send(ICampaignGrain market, long source, uint member, List<NumberedOutcome> outcomes)
    {
        List<LogRecord> lessons =
        [
            .. outcomes.Where(outcome => outcome.Teaches).Select(outcome => ToLesson(outcome, member)),
        ];
        var marketOutcomes = 0L;
        foreach (var (chunk, _) in RecordCodec.Chunks(lessons))
            marketOutcomes = GrainCall.Wait(market.TeachAsync(source, new(chunk)));
        return marketOutcomes;
    }

    /// <summary>The market gets what a fit reads, and nothing of the money.</summary>
    private static LogRecord ToLesson(NumberedOutcome outcome, uint member)
    {
        var record = outcome.Record;
        var lesson = new LogRecord(
            BidId: (ulong)outcome.Number,
            Time: 0,
            record.Auction,
            record.Bid,
            WinProbability: float.NaN,
            SpendPerPrice: 0
        )
        {
            Pick = record.Pick,
            Multiplier = record.Multiplier,
            Member = member,
        };
        return lesson.With(
            record.Kind == OutcomeKind.Win ? OutcomeKind.Win : OutcomeKind.Loss,
            record.ToObservation().Price
        );
    }
}
