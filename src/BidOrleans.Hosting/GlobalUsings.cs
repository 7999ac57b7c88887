global using BidOrleans.Engine;
global using BidOrleans.Messages;
global using Orleans.Concurrency;
