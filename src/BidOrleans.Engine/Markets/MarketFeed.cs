namespace BidOrleans.Engine.Markets;

/// <summary>What a market's member does in place of a fit: it hands its settled outcomes to the market.</summary>
internal static class MarketFeed
{
    public static async Task<FitReport> RunAsync(
        string campaign,
        FitOrder order,
        ObservationReader reader,
        IMarketCalls market
    )
    {
        var outcomes = ObservationReader.InOrderOfBids(await reader.ReadAsync(order, order.Recent), order.Fitted);
        var lateWins = FitRunner.NotAmong(outcomes, await reader.ReadLateWinsAsync(order));

        var (lessons, agreement) = await SiftAsync(
            campaign,
            order,
            outcomes.FindAll(outcome => outcome.Teaches),
            market
        );
        // A restored copy of a campaign has its incarnation too, so the id is part of the source.
        var source = (long)SeededRandom.KeyOf($"{campaign}/{order.Campaign.Incarnation}");
        var member = MarketKey.MemberOf(campaign);
        var marketOutcomes = await SendAsync(market, source, member, lessons);
        await SendAsync(market, ~source, member, agreement.IsLeftOut ? [] : lateWins);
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
            Agreement = agreement,
        };
    }

    private static async Task<(List<NumberedOutcome> Lessons, MarketAgreement Agreement)> SiftAsync(
        string campaign,
        FitOrder order,
        List<NumberedOutcome> outcomes,
        IMarketCalls market
    )
    {
        if (outcomes.Count == 0)
            return (outcomes, order.Agreement);
        var check = new MemberCheck(await market.NormAsync().OrTryAgainAsync(), order.Agreement);
        var agreeing = check.Sift(outcomes);
        var isLeftOut = await market.IsLeftOutAsync(campaign, check.Disagrees).OrTryAgainAsync();
        var hasMarketMoved = check.Disagrees && !isLeftOut;
        return (hasMarketMoved ? outcomes : agreeing, check.Agreement with { IsLeftOut = isLeftOut });
    }

    /// <summary>Returns how many outcomes the market then has, or 0 if there was nothing to send.</summary>
    private static async Task<long> SendAsync(
        IMarketCalls market,
        long source,
        uint member,
        List<NumberedOutcome> outcomes
    )
    {
        List<LogRecord> lessons = [.. outcomes.Select(outcome => ToLesson(outcome, member))];
        var marketOutcomes = 0L;
        foreach (var (chunk, _) in RecordCodec.Chunks(lessons))
            marketOutcomes = await market.TeachAsync(source, new(chunk)).OrTryAgainAsync();
        return marketOutcomes;
    }

    /// <summary>The market gets what a fit reads, and nothing of the money.</summary>
    private static LogRecord ToLesson(NumberedOutcome outcome, uint member)
    {
        var record = outcome.Record;
        var lesson = IssuedBid.Past(record.Issued.Auction, record.Bid, spendPerPrice: 0) with
        {
            BidId = (ulong)outcome.Number,
            Pick = record.Issued.Pick,
            Multiplier = record.Issued.Multiplier,
            Member = member,
        };
        var kind = record.Kind == OutcomeKind.Win ? OutcomeKind.Win : OutcomeKind.Loss;
        return LogRecord.Of(lesson, kind, record.ToObservation().Price);
    }
}
